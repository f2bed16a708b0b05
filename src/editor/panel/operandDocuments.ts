// Opens a comparison in VS Code's own diff editor, which can search and scroll through operands of any size.
import * as vscode from 'vscode';
import type { Comparison } from '../../protocol/failure';
import { namesOf } from '../../webview/diff/comparison';
import { sideTexts } from '../../webview/diff/texts';

const scheme = 'assertpoint-operand';

export class OperandDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly registration = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.toString())),
  );

  async open(key: number, comparison: Comparison, viewColumn: vscode.ViewColumn): Promise<void> {
    const [texts, names] = [sideTexts(comparison), namesOf(comparison)];
    const [left, right] = (['left', 'right'] as const).map((side) => {
      const uri = vscode.Uri.from({ scheme, path: `/${key}/${side}` });
      this.texts.set(uri.toString(), texts[side]);
      return uri;
    });
    const title = `Left ↔ Right${comparison.sources ? `: ${names.left}, ${names.right}` : ''}`;
    await vscode.commands.executeCommand('vscode.diff', left, right, title, { viewColumn });
  }

  dispose(): void {
    this.registration.dispose();
  }
}
