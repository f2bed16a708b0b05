import * as vscode from 'vscode';
import { isPythonFile } from '../pythonFiles';

/** Saves open files, because a paused run that is about to continue reads the user's edits from the disk. */
export async function saveFor(session: vscode.DebugSession): Promise<void> {
  const unsaved = vscode.workspace.textDocuments.filter((each) => each.isDirty && isPythonFile(each));
  // VS Code itself reports a save that fails.
  await Promise.allSettled(unsaved.map((each) => each.save()));
  await session.customRequest('assertpoint/saved').then(undefined, () => undefined);
}
