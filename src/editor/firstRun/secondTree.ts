import { PVSC_EXTENSION_ID } from '@vscode/python-extension';
import * as vscode from 'vscode';
import { showInformation } from '../notify';

const explainedKey = 'explainedSecondTree';
const switches = ['python.testing.pytestEnabled', 'python.testing.unittestEnabled'];

/** Says once why the Testing view lists each test twice beside Microsoft's Python extension. */
export function explainSecondTree(storage: vscode.Memento): vscode.Disposable {
  const explain = async () => {
    if (storage.get(explainedKey) || !vscode.extensions.getExtension(PVSC_EXTENSION_ID)) return;
    const folders = vscode.workspace.workspaceFolders ?? [];
    const setting = switches.find((name) =>
      folders.some((folder) => vscode.workspace.getConfiguration(undefined, folder).get(name) === true),
    );
    if (!setting) return;
    void storage.update(explainedKey, true);
    const chosen = await showInformation(
      'The Testing view lists your tests twice: under Assertpoint, where Debug pauses on the failing line, ' +
        `and under the Python extension. To keep only Assertpoint's, turn off ${setting}.`,
      'Open That Setting',
    );
    if (chosen) await vscode.commands.executeCommand('workbench.action.openWorkspaceSettings', setting);
  };
  void explain();
  return vscode.Disposable.from(
    vscode.extensions.onDidChange(explain),
    vscode.workspace.onDidChangeWorkspaceFolders(explain),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('python.testing') && explain(),
    ),
  );
}
