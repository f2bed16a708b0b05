// A paused run that is about to continue reads the user's edits from the disk.
import * as vscode from 'vscode';
import type { CustomRequests } from '../../protocol/dap';
import { isPythonFile } from '../pythonFiles';

/** A template or a config file can be a part of a fix too. */
export function isProjectFile(document: vscode.TextDocument): boolean {
  const { uri } = document;
  return (
    isPythonFile(document) ||
    (uri.scheme === 'file' && vscode.workspace.getWorkspaceFolder(uri) !== undefined)
  );
}

/** Saves open files for one session, and tells it which files the user saved, as opposed to its tests. */
export class Saving implements vscode.Disposable {
  private readonly saved = new Set<string>();
  private readonly listener = vscode.workspace.onDidSaveTextDocument(({ uri }) => this.saved.add(uri.fsPath));

  constructor(private readonly session: vscode.DebugSession) {}

  async save(): Promise<void> {
    const unsaved = vscode.workspace.textDocuments.filter((each) => each.isDirty && isProjectFile(each));
    // VS Code itself reports a save that fails.
    await Promise.allSettled(unsaved.map((each) => each.save()));
    const request: CustomRequests['assertpoint/saved'] = { paths: [...this.saved] };
    this.saved.clear();
    await this.session.customRequest('assertpoint/saved', request).then(undefined, () => undefined);
  }

  dispose(): void {
    this.listener.dispose();
  }
}
