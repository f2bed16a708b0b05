// VS Code sends a click in the gutter to every extension that lists the test, so only one extension should list tests.
import { PVSC_EXTENSION_ID } from '@vscode/python-extension';
import * as vscode from 'vscode';
import { commandIds } from '../commandIds';
import { reportError, showWarning } from '../notify';
import { theirFrameworks, theirUnittestArgs } from '../settings/pythonDefaults';

const [ours, theirs] = ['Use Assertpoint', 'Use the Python Extension'];
const target = vscode.ConfigurationTarget.WorkspaceFolder;

const settingsOf = (folder: vscode.WorkspaceFolder) => vscode.workspace.getConfiguration(undefined, folder);
const switchOf = (framework: string) => `python.testing.${framework}Enabled`;
const enabledIn = (folder: vscode.WorkspaceFolder) =>
  theirFrameworks.filter((framework) => settingsOf(folder).get(switchOf(framework)) === true);

function foldersWithTwoRunners(): vscode.WorkspaceFolder[] {
  if (!vscode.extensions.getExtension(PVSC_EXTENSION_ID)) return [];
  return (vscode.workspace.workspaceFolders ?? []).filter(
    (folder) => settingsOf(folder).get('assertpoint.listTests') !== false && enabledIn(folder).length > 0,
  );
}

/**
 * First saves what the Python extension's switch has implied so far. That extension's test arguments still
 * apply afterwards.
 */
async function turnOffTheirs(folder: vscode.WorkspaceFolder): Promise<void> {
  const settings = settingsOf(folder);
  const isSet = (name: string) => {
    const levels = settings.inspect(name);
    return (levels?.workspaceFolderValue ?? levels?.workspaceValue ?? levels?.globalValue) !== undefined;
  };
  const enabled = enabledIn(folder);
  if (!isSet('assertpoint.framework')) {
    if (enabled[0] === 'unittest' && !isSet('assertpoint.args') && !isSet('python.testing.unittestArgs'))
      await settings.update('assertpoint.args', theirUnittestArgs, target);
    await settings.update('assertpoint.framework', enabled[0], target);
  }
  for (const framework of enabled) await settings.update(switchOf(framework), false, target);
}

export async function chooseRunner(): Promise<void> {
  const choice = await showWarning(
    'Assertpoint and the Python extension both list your tests, so one click runs a test twice. ' +
      'Which of them should run tests here? Your test arguments are kept.',
    ours,
    theirs,
  );
  for (const folder of choice ? foldersWithTwoRunners() : []) {
    if (choice === ours) await turnOffTheirs(folder);
    else await settingsOf(folder).update('assertpoint.listTests', false, target);
  }
}

/** Asks in each window, and stays in the status bar until the user has chosen. */
export function warnOfTwoRunners(): vscode.Disposable {
  let item: vscode.StatusBarItem | undefined;
  const update = () => {
    if (foldersWithTwoRunners().length === 0) {
      item?.dispose();
      item = undefined;
    } else if (!item) {
      item = vscode.window.createStatusBarItem('twoRunners', vscode.StatusBarAlignment.Left);
      item.name = 'Assertpoint: Two Test Runners';
      item.text = '$(warning) Tests run twice';
      item.tooltip = 'Choose whether Assertpoint or the Python extension runs your tests';
      item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
      item.command = commandIds.chooseRunner;
      item.show();
      chooseRunner().catch(reportError);
    }
  };
  update();
  return vscode.Disposable.from(
    { dispose: () => item?.dispose() },
    vscode.extensions.onDidChange(update),
    vscode.workspace.onDidChangeWorkspaceFolders(update),
    vscode.workspace.onDidChangeConfiguration(update),
  );
}
