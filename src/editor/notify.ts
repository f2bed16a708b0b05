// Notifications. VS Code turns `[label](command:…)` in one into a link, so every text passes through here.
import * as vscode from 'vscode';
import { messageOf, UserError } from '../protocol/userError';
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

/** For whatever kept tests from being found or run: the remedy is usually a setting. */
export function showProblem(message: string): void {
  log.error(message);
  void showError(message, 'Open Settings', 'Show Log').then((choice) => {
    if (choice === 'Show Log') log.show();
    else if (choice)
      void vscode.commands.executeCommand('workbench.action.openWorkspaceSettings', 'assertpoint.');
  });
}

export function reportError(error: unknown): void {
  log.error(error instanceof Error && !(error instanceof UserError) ? error : messageOf(error));
  void showError(messageOf(error));
}
