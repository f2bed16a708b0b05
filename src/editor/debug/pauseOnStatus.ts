// The setting `pauseOn` in the status bar. An extension cannot put it where the filters are, in the Breakpoints view.
import * as vscode from 'vscode';
import { filterIds } from '../../protocol/names';
import { abridge } from '../../webview/model/wording';
import { asLabel } from '../plainText';
import type { Settings } from '../settings/settings';

const longestLabel = 50;

/** The entries that differ from the filters' defaults. */
function entriesOf(folder: vscode.WorkspaceFolder | undefined): string[] {
  const pauseOn = vscode.workspace
    .getConfiguration('assertpoint', folder)
    .get<Record<string, unknown> | null>('pauseOn');
  return filterIds.flatMap((id) => {
    const value = pauseOn?.[id];
    if (typeof value === 'string' && value) return `${id} if ${value}`;
    if (id === 'caught') return value === true ? 'caught too' : [];
    return value === false ? `${id} off` : [];
  });
}

export function showPauseOnStatus(settings: Settings): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('pauseOn', vscode.StatusBarAlignment.Left, -1);
  item.name = 'Assertpoint Pause Conditions';
  item.command = {
    title: 'Open the setting',
    command: 'workbench.action.openWorkspaceSettings',
    arguments: ['assertpoint.pauseOn'],
  };
  const update = () => {
    const entries = [...new Set((vscode.workspace.workspaceFolders ?? [undefined]).flatMap(entriesOf))];
    item.text = `$(filter) Pause on: ${asLabel(abridge(entries.join(', '), longestLabel))}`;
    item.tooltip = [
      'From the setting assertpoint.pauseOn:',
      ...entries.map(asLabel),
      'A filter that you changed in the Breakpoints view wins.',
    ].join('\n');
    if (entries.length > 0) item.show();
    else item.hide();
  };
  update();
  return vscode.Disposable.from(
    item,
    settings.onDidChange(update),
    vscode.workspace.onDidChangeWorkspaceFolders(update),
  );
}
