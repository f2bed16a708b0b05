// Go to Last Change, in the menus of a variable, of a watched expression and of the editor.
import * as vscode from 'vscode';
import type { CustomRequests } from '../../protocol/dap';
import * as errors from '../../protocol/errors';
import { messageOf } from '../../protocol/userError';
import { showInformation } from '../notify';

/** What the menus of the Variables and Watch views pass. The editor's passes its document. */
export type VariableArgument = { variable?: { name: string; evaluateName?: string } } | vscode.Uri;

/** A name with what leads to it on its line, such as `order.lines[0].price`. */
const pathAtEnd = /(?<![.\p{ID_Continue}])[\p{ID_Start}_](?:[.\p{ID_Continue}]|\[[^[\]]+\])*$/u;
const restOfName = /^\p{ID_Continue}*/u;
const restOfKey = /^[\p{ID_Continue}-]*["']?\]/u;

/** The selection, or else the variable or member under the cursor. */
function expressionIn({ document, selection }: vscode.TextEditor): string | undefined {
  if (!selection.isEmpty) return document.getText(selection).trim();
  const { text } = document.lineAt(selection.active);
  const [before, after] = [text.slice(0, selection.active.character), text.slice(selection.active.character)];
  const rest = (/\[["']\w*$/.test(before) ? restOfKey.exec(after) : null) ?? restOfName.exec(after);
  return pathAtEnd.exec(before + (rest?.[0] ?? ''))?.[0];
}

function requestFor(
  argument: VariableArgument | undefined,
  frame: vscode.DebugStackFrame,
): CustomRequests['assertpoint/lastChange'] {
  const variable = argument instanceof vscode.Uri ? undefined : argument?.variable;
  if (variable?.evaluateName) return { expression: variable.evaluateName, frameId: frame.frameId };
  if (variable) throw errors.variableHasNoName(variable.name);
  const editor = vscode.window.activeTextEditor;
  const expression = editor && expressionIn(editor);
  if (!expression) throw errors.noVariableChosen();
  const { scheme, fsPath } = editor.document.uri;
  return { expression, frameId: frame.frameId, path: scheme === 'file' ? fsPath : undefined };
}

export async function goToLastChange(argument: VariableArgument | undefined): Promise<void> {
  const frame = vscode.debug.activeStackItem;
  if (!(frame instanceof vscode.DebugStackFrame)) throw errors.noVariableChosen();
  const request = requestFor(argument, frame);
  try {
    await frame.session.customRequest('assertpoint/lastChange', request);
  } catch (error) {
    // A value that never changed is an answer, not an error.
    void showInformation(messageOf(error));
  }
}
