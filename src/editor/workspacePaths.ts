import { realpathSync } from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { isWithin } from './containment';

const realPaths = new Map<string, string>();

function realPathOf(folder: string): string {
  let real = realPaths.get(folder);
  if (real === undefined) {
    try {
      real = realpathSync.native(folder);
    } catch {
      real = folder;
    }
    realPaths.set(folder, real);
  }
  return real;
}

/** Python resolves symlinks and VS Code does not: a file has to keep the name that its editor knows it by. */
export function uriOf(file: string): vscode.Uri {
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  if (folders.some((folder) => isWithin(folder, file))) return vscode.Uri.file(file);
  const linked = folders.find((folder) => isWithin(realPathOf(folder), file));
  return vscode.Uri.file(linked ? path.join(linked, path.relative(realPathOf(linked), file)) : file);
}

export function isPythonFile(document: vscode.TextDocument): boolean {
  return document.languageId === 'python' && document.uri.scheme === 'file';
}
