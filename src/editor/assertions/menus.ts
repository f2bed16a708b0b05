// Tells the menus where the assertions of the active editor are.
import * as vscode from 'vscode';
import { setContext } from '../contextKeys';
import type { LanguageServer } from '../languageServer';
import { log } from '../log';
import { isPythonFile } from '../pythonFiles';

const typingPauseMs = 150;

export class AssertionMenus implements vscode.Disposable {
  /** Zero-based. */
  private lines = new Set<number>();
  /** Where the cursor last moved or the pointer last rested; unknown in an editor that has just opened. */
  private pointerLine: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: LanguageServer) {
    this.subscriptions = vscode.Disposable.from(
      vscode.window.onDidChangeActiveTextEditor(() => {
        this.lines = new Set();
        this.pointAt(undefined);
        this.refreshIn(0);
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isActive(document)) this.refreshIn(typingPauseMs);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (isActive(textEditor.document)) this.pointAt(textEditor.selection.active.line);
      }),
      // A right-click builds its menu before an extension hears that the cursor moved. A request for a
      // hover is the only earlier sign of where the click will land.
      vscode.languages.registerHoverProvider(
        { language: 'python', scheme: 'file' },
        {
          provideHover: (document, { line }) => {
            if (isActive(document)) this.pointAt(line);
            return undefined;
          },
        },
      ),
    );
    this.refreshIn(0);
  }

  private refreshIn(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh().catch((error: Error) => log.error(error)), delay);
  }

  private async refresh(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isPythonFile(document)) return;
    const ranges = await this.server.request('assertpoint/assertions', { uri: document.uri.toString() });
    if (!isActive(document)) return;
    this.lines = new Set();
    for (const { start, end } of ranges) {
      for (let line = start.line; line <= end.line; line++) this.lines.add(line);
    }
    this.pointAt(this.pointerLine);
  }

  private pointAt(line: number | undefined): void {
    this.pointerLine = line;
    const cursor = vscode.window.activeTextEditor?.selection.active.line;
    setContext(
      'assertionLines',
      [...this.lines].map((each) => each + 1),
    );
    setContext('cursorOnAssertion', cursor !== undefined && this.lines.has(cursor));
    setContext('pointerOnAssertion', line === undefined ? this.lines.size > 0 : this.lines.has(line));
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }
}

function isActive(document: vscode.TextDocument): boolean {
  return document === vscode.window.activeTextEditor?.document;
}
