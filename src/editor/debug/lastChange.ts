// Go to Last Change, in the menus of a variable, of a watched expression and of the editor.
import type { DebugProtocol } from '@vscode/debugprotocol';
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

/** A name in another file is another variable, so the frame has to be one of this file. */
async function frameFor(document: vscode.TextDocument, active: vscode.DebugStackFrame): Promise<number> {
  const { stackFrames } = (await active.session.customRequest('stackTrace', {
    threadId: active.threadId,
  })) as DebugProtocol.StackTraceResponse['body'];
  const own = stackFrames.filter(
    ({ source }) =>
      source && vscode.debug.asDebugSourceUri(source, active.session).fsPath === document.uri.fsPath,
  );
  const frame = own.find(({ id }) => id === active.frameId) ?? own[0];
  if (!frame) throw errors.noFrameInFile();
  return frame.id;
}

async function requestFor(
  argument: VariableArgument | undefined,
  frame: vscode.DebugStackFrame,
): Promise<CustomRequests['assertpoint/lastChange']> {
  const variable = argument instanceof vscode.Uri ? undefined : argument?.variable;
  if (variable?.evaluateName) return { expression: variable.evaluateName, frameId: frame.frameId };
  if (variable) throw errors.variableHasNoName(variable.name);
  const editor = vscode.window.activeTextEditor;
  const expression = editor && expressionIn(editor);
  if (!expression) throw errors.noVariableChosen();
  return { expression, frameId: await frameFor(editor.document, frame) };
}

export async function goToLastChange(argument: VariableArgument | undefined): Promise<void> {
  const frame = vscode.debug.activeStackItem;
  if (!(frame instanceof vscode.DebugStackFrame)) throw errors.noVariableChosen();
  const request = await requestFor(argument, frame);
  try {
    await frame.session.customRequest('assertpoint/lastChange', request);
  } catch (error) {
    // A value that never changed is an answer, not an error.
    void showInformation(messageOf(error));
  }
}
