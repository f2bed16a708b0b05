// Decorates the line at which the debugger stands in the past, with the values that the line mentions.
import * as vscode from 'vscode';
import type { Moment } from '../../protocol/calls';
import { abridge } from '../../webview/model/wording';
import { valuesLook } from './editorDecorations';

const longestText = 120;

export class PastDecorations implements vscode.Disposable {
  private moment: Moment | undefined;
  private readonly style = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    borderWidth: '1px 0',
    borderStyle: 'dashed',
    borderColor: new vscode.ThemeColor('editorWarning.foreground'),
    after: valuesLook,
  });
  private readonly listener = vscode.window.onDidChangeVisibleTextEditors(() => this.show(this.moment));

  show(moment: Moment | undefined): void {
    this.moment = moment;
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const isHere = moment && document.uri.toString() === vscode.Uri.file(moment.path).toString();
      const line = isHere && moment.line <= document.lineCount ? document.lineAt(moment.line - 1) : undefined;
      const names = new Set(line?.text.match(/(?<![.\p{ID_Continue}])\p{ID_Continue}+/gu));
      const values = (moment?.variables ?? []).filter(({ name }) => names.has(name));
      const text = ['in the past', ...values.map(({ name, value }) => `${name} = ${value}`)].join(' · ');
      const renderOptions = { after: { contentText: abridge(text, longestText) } };
      editor.setDecorations(this.style, line ? [{ range: line.range, renderOptions }] : []);
    }
  }

  dispose(): void {
    this.style.dispose();
    this.listener.dispose();
  }
}
