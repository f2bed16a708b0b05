// Create Environment: a `.venv` with what the user picks, made in a terminal where they can watch.
import { readdirSync } from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import * as errors from '../../protocol/errors';
import { findInterpreter, interpretersOnPath } from '../../runner/environment/interpreter';
import { interpreterIn } from '../../runner/managers/locate';
import { whileInstalling } from '../notify';
import { asLabel } from '../plainText';
import type { Settings } from '../settings/settings';
import { pickFolder, setInterpreter } from './folder';

const environment = '.venv';
/** pip ignores the extras that a project does not have. */
const testExtras = '.[test,tests,testing]';

export async function createEnvironment(settings: Settings): Promise<void> {
  const folder = await pickFolder();
  if (!folder) return;
  const root = folder.uri.fsPath;
  const home = path.join(root, environment);
  const { python: named, framework } = await settings.launchFor(folder, 'run');
  const existing = interpreterIn(home);
  const base = existing ?? baseInterpreter(named, root);
  const packages = await vscode.window.showQuickPick(installablesOf(root, framework), {
    title: existing ? `Install into ${environment}` : `Create ${environment} with ${base}`,
    placeHolder: 'Choose what to install',
    canPickMany: true,
  });
  if (!packages) return;

  await whileInstalling(async () => {
    if (!existing) await runTask(folder, `Create ${environment}`, base, ['-m', 'venv', environment]);
    const args = packages.flatMap((each) => each.args);
    const python = findInterpreter(home, [root], process.env);
    if (args.length > 0)
      await runTask(folder, `Install into ${environment}`, python, ['-m', 'pip', 'install', ...args]);
  });
  // An interpreter that any setting names would override the new environment.
  if (named) await setInterpreter(folder, `./${environment}`);
  await vscode.commands.executeCommand('testing.refreshTests');
}

function baseInterpreter(named: string | undefined, root: string): string {
  try {
    return findInterpreter(named, [root], process.env);
  } catch {
    // A setting that names no Python may be why the user is here.
    const [onPath] = interpretersOnPath(process.env);
    if (onPath) return onPath;
    throw errors.noPythonForEnvironment();
  }
}

function installablesOf(root: string, framework: string) {
  const names = readdirSync(root);
  const runner = { nose2: 'nose2', absltest: 'absl-py', django: 'Django' }[framework] ?? 'pytest';
  const isPackage = names.includes('pyproject.toml') || names.includes('setup.py');
  return [
    { label: runner, picked: framework !== 'unittest', args: [runner] },
    ...names
      .filter((name) => /requirements.*\.txt$/.test(name))
      .map((name) => ({
        label: asLabel(name),
        picked: name === 'requirements.txt',
        args: ['-r', `./${name}`],
      })),
    ...(isPackage
      ? [
          {
            label: 'This project',
            description: 'editable, with its dependencies and test extras',
            args: ['-e', testExtras],
          },
        ]
      : []),
  ];
}

async function runTask(
  folder: vscode.WorkspaceFolder,
  name: string,
  python: string,
  args: string[],
): Promise<void> {
  const execution = new vscode.ProcessExecution(python, args, { cwd: folder.uri.fsPath });
  const task = new vscode.Task({ type: 'process' }, folder, name, 'Assertpoint', execution);
  const listeners: vscode.Disposable[] = [];
  const isOurs = ({ task: other }: vscode.TaskExecution) =>
    other.name === name && other.source === task.source;
  const exitCode = await new Promise<number | undefined>((resolve, reject) => {
    listeners.push(
      vscode.tasks.onDidEndTaskProcess((event) => isOurs(event.execution) && resolve(event.exitCode)),
      // If the process did not start, only this event comes.
      vscode.tasks.onDidEndTask((event) => isOurs(event.execution) && resolve(undefined)),
    );
    vscode.tasks.executeTask(task).then(undefined, reject);
  }).finally(() => void vscode.Disposable.from(...listeners).dispose());
  if (exitCode !== 0) throw errors.environmentTaskFailed(name);
}
