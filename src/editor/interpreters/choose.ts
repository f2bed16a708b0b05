// Choose Interpreter.
import * as path from 'node:path';
import { PVSC_EXTENSION_ID } from '@vscode/python-extension';
import * as vscode from 'vscode';
import { interpretersOfProjects, interpretersOnPath } from '../../runner/interpreter';
import { isWithin } from '../containment';
import { asLabel } from '../plainText';
import { hasInterpreterSetting, pickFolder, setInterpreter } from './folder';

export async function chooseInterpreter(): Promise<void> {
  const folder = await pickFolder();
  if (!folder) return;
  // Its list is the fuller one, and its choice holds for all Python tools. But our own setting would win over it.
  if (vscode.extensions.getExtension(PVSC_EXTENSION_ID) && !hasInterpreterSetting(folder)) {
    await vscode.commands.executeCommand('python.setInterpreter');
    return;
  }
  const root = folder.uri.fsPath;
  const portable = (file: string) =>
    isWithin(root, file) ? `.${path.sep}${path.relative(root, file)}` : file;
  const item = (description: string) => (file: string) => ({
    label: asLabel(portable(file)),
    description,
    file,
  });
  const picked = await vscode.window.showQuickPick<vscode.QuickPickItem & { file?: string }>(
    [
      ...interpretersOfProjects([root]).map(item('in this folder')),
      ...[...new Set(interpretersOnPath(process.env))].map(item('on PATH')),
      { label: 'Browse…', alwaysShow: true },
    ],
    { title: 'Choose Interpreter', placeHolder: 'The Python that has your test runner and your packages' },
  );
  const file = picked && (picked.file ?? (await browse(folder)));
  if (file) await setInterpreter(folder, portable(file));
}

async function browse({ uri }: vscode.WorkspaceFolder): Promise<string | undefined> {
  const chosen = await vscode.window.showOpenDialog({ defaultUri: uri, openLabel: 'Choose Interpreter' });
  return chosen?.[0]?.fsPath;
}
