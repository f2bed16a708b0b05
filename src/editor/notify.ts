// Notifications. VS Code turns `[label](command:…)` in a notification into a link, so every text passes through here.
import * as vscode from 'vscode';
import { concernsInterpreter, messageOf, UserError } from '../protocol/userError';
import { commandIds } from './commandIds';
import { log } from './log';
import { withoutLinks } from './plainText';

export function showError(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showErrorMessage(withoutLinks(message), ...buttons);
}

export function showWarning(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showWarningMessage(withoutLinks(message), ...buttons);
}

export function showInformation(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showInformationMessage(withoutLinks(message), ...buttons);
}

type Remedies = Record<string, [command: string, argument?: string]>;

const interpreterRemedies: Remedies = {
  'Choose Interpreter': [commandIds.chooseInterpreter],
  'Create Environment': [commandIds.createEnvironment],
};
const otherRemedies: Remedies = {
  'Open Settings': ['workbench.action.openWorkspaceSettings', 'assertpoint.'],
  'Show Log': [commandIds.showLog],
};

let installations = 0;

/** A half-made environment lacks its test runner, which the user need not be told while it is being installed. */
export async function whileInstalling(work: () => Promise<void>): Promise<void> {
  installations++;
  await work().finally(() => installations--);
}

/** Shows a problem that kept tests from being found or run. */
export function showProblem(message: string): void {
  log.error(message);
  if (installations > 0 && concernsInterpreter(message)) return;
  const remedies = concernsInterpreter(message) ? interpreterRemedies : otherRemedies;
  void showError(message, ...Object.keys(remedies)).then((choice) => {
    const remedy = choice && remedies[choice];
    if (remedy) void vscode.commands.executeCommand(...remedy);
  });
}

export function reportError(error: unknown): void {
  log.error(error instanceof Error && !(error instanceof UserError) ? error : messageOf(error));
  void showError(messageOf(error));
}
