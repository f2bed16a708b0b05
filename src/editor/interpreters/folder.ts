// The folder that an interpreter is chosen or created for, and its setting.
import * as vscode from 'vscode';
import * as errors from '../../protocol/errors';

/** Undefined when the user cancels. */
export async function pickFolder(): Promise<vscode.WorkspaceFolder | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length === 0) throw errors.noFolderOpen();
  return folders.length === 1 ? folders[0] : vscode.window.showWorkspaceFolderPick();
}

export function hasInterpreterSetting(folder: vscode.WorkspaceFolder): boolean {
  return Boolean(vscode.workspace.getConfiguration('assertpoint', folder).get('python'));
}

export async function setInterpreter(folder: vscode.WorkspaceFolder, python: string): Promise<void> {
  const settings = vscode.workspace.getConfiguration('assertpoint', folder);
  await settings.update('python', python, vscode.ConfigurationTarget.WorkspaceFolder);
}
