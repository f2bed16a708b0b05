// Decorations in the source: the failing values on the paused line, and the asserts that were skipped.
import * as vscode from 'vscode';
import type { Failure, Statement } from '../../protocol/failure';
import { inlineValues } from './inlineValues';

export const valuesLook: vscode.ThemableDecorationAttachmentRenderOptions = {
  margin: '0 0 0 2ch',
  // The theme's colours for inline values are translucent, and fade into the paused line's highlight.
  color: new vscode.ThemeColor('editorWidget.foreground'),
  backgroundColor: new vscode.ThemeColor('editorWidget.background'),
  fontStyle: 'italic',
};

export class EditorDecorations implements vscode.Disposable {
  private paused: { statement?: Statement; contentText: string }[] = [];
  /** By document, then by first line. */
  private readonly skipped = new Map<string, Map<number, Statement>>();

  private readonly valuesStyle = vscode.window.createTextEditorDecorationType({ after: valuesLook });
  private readonly skippedStyle = vscode.window.createTextEditorDecorationType({
    textDecoration: 'line-through',
    opacity: '0.7',
    overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.warningForeground'),
    after: {
      margin: '0 0 0 2ch',
      contentText: 'failed, skipped',
      fontStyle: 'italic',
      color: new vscode.ThemeColor('editorWarning.foreground'),
    },
  });
  private readonly subscriptions = vscode.Disposable.from(
    this.valuesStyle,
    this.skippedStyle,
    vscode.window.onDidChangeVisibleTextEditors(() => {
      this.draw();
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0) return;
      const hadDecorations = this.skipped.delete(document.uri.toString());
      if (hadDecorations || this.paused.length > 0) this.draw();
    }),
  );

  showPauses(failures: Failure[]): void {
    this.paused = failures.map((failure) => ({
      statement: failure.statement,
      contentText: inlineValues(failure),
    }));
    this.draw();
  }

  markSkipped(statement: Statement): void {
    const uri = uriOf(statement);
    const marks = this.skipped.get(uri) ?? new Map<number, Statement>();
    if (marks.has(statement.firstLine)) return;
    this.skipped.set(uri, marks.set(statement.firstLine, statement));
    this.draw();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const uri = document.uri.toString();
      const skipped = new Map(this.skipped.get(uri));
      const values: vscode.DecorationOptions[] = [];
      for (const { statement, contentText } of this.paused) {
        if (!statement || uriOf(statement) !== uri || !rangeOf(statement, document)) continue;
        skipped.delete(statement.firstLine);
        const { end } = document.lineAt(Math.min(statement.line, document.lineCount) - 1).range;
        if (contentText)
          values.push({ range: new vscode.Range(end, end), renderOptions: { after: { contentText } } });
      }
      editor.setDecorations(this.valuesStyle, values);
      editor.setDecorations(
        this.skippedStyle,
        [...skipped.values()].flatMap((statement) => rangeOf(statement, document) ?? []),
      );
    }
  }
}

function uriOf({ path }: Statement): string {
  return vscode.Uri.file(path).toString();
}

/** Undefined if the document no longer has the statement there: it was edited since the run read it. */
function rangeOf({ source, firstLine }: Statement, document: vscode.TextDocument): vscode.Range | undefined {
  const lines = source.trimEnd().split('\n');
  const lastLine = firstLine + lines.length - 1;
  if (firstLine < 1 || lastLine > document.lineCount) return undefined;
  const first = document.lineAt(firstLine - 1);
  const column = first.text.indexOf(lines[0]?.trim() ?? '');
  if (column < 0) return undefined;
  return new vscode.Range(first.range.start.translate(0, column), document.lineAt(lastLine - 1).range.end);
}
