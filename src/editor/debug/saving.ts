import * as vscode from 'vscode';
import { isPythonFile } from '../pythonFiles';

/** A paused run is about to go on, and takes the user's edits from the disk. */
export async function saveFor(session: vscode.DebugSession): Promise<void> {
  const unsaved = vscode.workspace.textDocuments.filter((each) => each.isDirty && isPythonFile(each));
  // VS Code itself tells of a save that fails.
  await Promise.allSettled(unsaved.map((each) => each.save()));
  await session.customRequest('assertpoint/saved').then(undefined, () => undefined);
}
