// Go to Last Change, in the menu of a variable.
import * as vscode from 'vscode';
import type { CustomRequests } from '../../protocol/dap';
import { messageOf, UserError } from '../../protocol/userError';
import { showInformation } from '../notify';

/** What the menu of the Variables view passes. */
export interface VariableArgument {
  variable?: { name: string; evaluateName?: string };
}

export async function goToLastChange(argument: VariableArgument | undefined): Promise<void> {
  const frame = vscode.debug.activeStackItem;
  const variable = argument?.variable;
  if (!variable || !(frame instanceof vscode.DebugStackFrame))
    throw new UserError('Right-click a variable in the Variables view, while a recorded test is paused.');
  if (!variable.evaluateName)
    throw new UserError(`Python has no name for ${variable.name}. Choose what holds it instead.`);
  const request: CustomRequests['assertpoint/lastChange'] = {
    expression: variable.evaluateName,
    frameId: frame.frameId,
  };
  try {
    await frame.session.customRequest('assertpoint/lastChange', request);
  } catch (error) {
    // That a value never changed is an answer, not a fault.
    void showInformation(messageOf(error));
  }
}
