import * as vscode from 'vscode';
import * as errors from '../protocol/errors';
import { debugType } from '../protocol/names';
import { isRemotePath, remoteReference } from '../protocol/remotePath';

/** A file that exists only on a remote machine comes from the debug session. */
export function sourceUri(path: string): vscode.Uri {
  if (!isRemotePath(path)) return vscode.Uri.file(path);
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== debugType) throw errors.fileOnlyOnRemote(path);
  return vscode.debug.asDebugSourceUri({ path, sourceReference: remoteReference }, session);
}
