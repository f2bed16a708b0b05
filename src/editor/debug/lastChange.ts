// Go to Last Change, in the menu of a variable.
import * as vscode from 'vscode';
import type { CustomRequests } from '../../protocol/dap';
import * as errors from '../../protocol/errors';
import { messageOf } from '../../protocol/userError';
import { showInformation } from '../notify';

/** What the menu of the Variables view passes. */
export interface VariableArgument {
  variable?: { name: string; evaluateName?: string };
}

export async function goToLastChange(argument: VariableArgument | undefined): Promise<void> {
  const frame = vscode.debug.activeStackItem;
  const variable = argument?.variable;
  if (!variable || !(frame instanceof vscode.DebugStackFrame)) throw errors.noVariableChosen();
  if (!variable.evaluateName) throw errors.variableHasNoName(variable.name);
  const request: CustomRequests['assertpoint/lastChange'] = {
    expression: variable.evaluateName,
    frameId: frame.frameId,
  };
  try {
    await frame.session.customRequest('assertpoint/lastChange', request);
  } catch (error) {
    // A value that never changed is an answer, not an error.
    void showInformation(messageOf(error));
  }
}
