import * as vscode from 'vscode';
import type { ExceptionInfo } from '../../protocol/failure';

const longestSuggestion = 80;

/** Undefined when the user cancels. */
export function askXfailReason(
  exception: Pick<ExceptionInfo, 'type' | 'message'>,
): Thenable<string | undefined> {
  const [firstLine = ''] = exception.message.split(/\r?\n/, 1);
  const summary = [...(firstLine ? `${exception.type}: ${firstLine}` : exception.type)];
  return vscode.window.showInputBox({
    title: 'Mark xfail',
    prompt: 'Why is this test expected to fail?',
    value: summary.slice(0, longestSuggestion).join('') + (summary.length > longestSuggestion ? '…' : ''),
    ignoreFocusOut: true,
  });
}
