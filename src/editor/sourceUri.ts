import * as vscode from 'vscode';
import { debugType } from '../protocol/names';
import { isRemotePath, remoteReference } from '../protocol/remotePath';
import { UserError } from '../protocol/userError';

/** A file that only the other side has comes from the debug session. */
export function sourceUri(path: string): vscode.Uri {
  if (!isRemotePath(path)) return vscode.Uri.file(path);
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== debugType)
    throw new UserError(`${path} is only on the side where the tests ran. Debug the test to open it.`);
  return vscode.debug.asDebugSourceUri({ path, sourceReference: remoteReference }, session);
}
