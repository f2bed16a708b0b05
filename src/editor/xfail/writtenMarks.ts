// Shows what Mark xfail wrote, often long after the click and in a file that is not in sight.
import * as vscode from 'vscode';
import { showInformation } from '../notify';

export interface Written {
  document: vscode.TextDocument;
  ranges: vscode.Range[];
}

export class WrittenMarks implements vscode.Disposable {
  /** Until the next change of the document. */
  private readonly byDocument = new WeakMap<vscode.TextDocument, vscode.Range[]>();
  private readonly style = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('diffEditor.insertedLineBackground'),
    outlineColor: new vscode.ThemeColor('diffEditor.insertedTextBorder'),
    overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.addedForeground'),
  });
  private readonly subscriptions = vscode.Disposable.from(
    this.style,
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && this.byDocument.delete(document)) this.draw();
    }),
  );

  /** Call this before saving, because a formatter may then move the ranges. */
  async show(tests: string[], written: Written[]): Promise<void> {
    for (const { document, ranges } of written) this.byDocument.set(document, ranges);
    const markers = written.flatMap(({ document, ranges }) =>
      ranges
        .filter((range) => /xfail|expectedFailure|raises/.test(document.getText(range)))
        .map((range) => ({ document, range })),
    );
    const [first] = markers;
    if (!first) return;
    const places = markers.map(
      ({ document, range }) => `${vscode.workspace.asRelativePath(document.uri)}:${range.start.line + 1}`,
    );
    void showInformation(
      `Marked ${tests.join(', ')} xfail at ${places.join(', ')}. Use Undo to revert the edit.`,
    );

    // A column that shows source, so as not to cover the failure panel.
    const editors = vscode.window.visibleTextEditors.filter(({ viewColumn }) => viewColumn);
    const { viewColumn } = editors.find(({ document }) => document === first.document) ?? editors[0] ?? {};
    const editor = await vscode.window.showTextDocument(first.document, { viewColumn, preserveFocus: true });
    editor.revealRange(first.range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    this.draw();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors)
      editor.setDecorations(this.style, this.byDocument.get(editor.document) ?? []);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
