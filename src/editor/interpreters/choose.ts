// Choose Interpreter.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { interpretersOnPath } from '../../runner/environment/interpreter';
import { allCondaEnvironments } from '../../runner/managers/conda';
import { environmentsOf, foundIn, type Found } from '../../runner/managers/locate';
import { isWithin } from '../containment';
import { asLabel } from '../plainText';
import { selectionCommand } from '../settings/selectedInterpreter';
import { hasInterpreterSetting, pickFolder, setInterpreter } from './folder';

export async function chooseInterpreter(): Promise<void> {
  const folder = await pickFolder();
  if (!folder) return;
  // The Python extension lists more interpreters, and its choice applies to all Python tools. But our own
  // setting would override it.
  const theirs = selectionCommand();
  if (theirs && !hasInterpreterSetting(folder)) {
    await vscode.commands.executeCommand(theirs);
    return;
  }
  const root = folder.uri.fsPath;
  const portable = (file: string) =>
    isWithin(root, file) ? `.${path.sep}${path.relative(root, file)}` : file;
  const item = ({ python, origin }: Found) => ({
    label: asLabel(portable(python)),
    description: origin,
    file: python,
  });
  const picked = await vscode.window.showQuickPick<vscode.QuickPickItem & { file?: string }>(
    [...interpretersFor(root).map(item), { label: 'Browse…', alwaysShow: true }],
    { title: 'Choose Interpreter', placeHolder: 'The Python that has your test runner and your packages' },
  );
  const file = picked && (picked.file ?? (await browse(folder)));
  if (file) await setInterpreter(folder, portable(file));
}

function interpretersFor(root: string): Found[] {
  const { env } = process;
  const all = [
    ...environmentsOf([root], env),
    ...foundIn(allCondaEnvironments(env), 'conda'),
    ...interpretersOnPath(env).map((python) => ({ python, origin: 'on PATH' })),
  ];
  return all.filter(({ python }, index) => all.findIndex((each) => each.python === python) === index);
}

async function browse({ uri }: vscode.WorkspaceFolder): Promise<string | undefined> {
  const chosen = await vscode.window.showOpenDialog({ defaultUri: uri, openLabel: 'Choose Interpreter' });
  return chosen?.[0]?.fsPath;
}
