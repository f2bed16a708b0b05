// Tells the menus where assertions are. A right-click builds its menu before an extension hears of the click,
// or that it has made another editor the active one, so this covers every editor that is in sight.
import * as vscode from 'vscode';
import { setContext } from '../contextKeys';
import type { LanguageServer } from '../languageServer';
import { log } from '../log';
import { isPythonFile } from '../pythonFiles';

const typingPauseMs = 150;

export class AssertionMenus implements vscode.Disposable {
  /** One-based. */
  private readonly lines = new WeakMap<vscode.TextDocument, number[]>();
  private timer: NodeJS.Timeout | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: LanguageServer) {
    this.subscriptions = vscode.Disposable.from(
      vscode.window.onDidChangeVisibleTextEditors(() => this.refreshIn(0)),
      // This also fires when the language of a file is changed.
      vscode.workspace.onDidOpenTextDocument(() => this.refreshIn(0)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isPythonFile(document)) this.refreshIn(typingPauseMs);
      }),
      vscode.window.onDidChangeActiveTextEditor(() => this.followCursor()),
      vscode.window.onDidChangeTextEditorSelection(() => this.followCursor()),
    );
    this.refreshIn(0);
  }

  private refreshIn(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh().catch((error: Error) => log.error(error)), delay);
  }

  private async refresh(): Promise<void> {
    for (const document of visibleDocuments()) {
      const ranges = await this.server.request('assertpoint/assertions', { uri: document.uri.toString() });
      const lines = ranges.flatMap(({ start, end }) =>
        Array.from({ length: end.line - start.line + 1 }, (_, index) => start.line + index + 1),
      );
      this.lines.set(document, lines);
    }
    const documents = visibleDocuments().filter((document) => this.lines.get(document)?.length);
    // A remote window spells the path as in a URI, and a local one as its system does.
    setContext('filesWithAssertions', [...new Set(documents.flatMap(({ uri }) => [uri.fsPath, uri.path]))]);
    setContext('assertionLines', [
      ...new Set(documents.flatMap((document) => this.lines.get(document) ?? [])),
    ]);
    this.followCursor();
  }

  private followCursor(): void {
    const editor = vscode.window.activeTextEditor;
    const lines = editor && this.lines.get(editor.document);
    setContext('cursorOnAssertion', Boolean(editor && lines?.includes(editor.selection.active.line + 1)));
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }
}

function visibleDocuments(): vscode.TextDocument[] {
  return [...new Set(vscode.window.visibleTextEditors.map(({ document }) => document))].filter(isPythonFile);
}
