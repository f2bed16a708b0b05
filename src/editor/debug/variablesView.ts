import * as vscode from 'vscode';
import type { RunFeed } from '../runFeed';

/** By default VS Code shows its debug views at a breakpoint, but not at an exception. */
export function revealVariablesAtPauses(feed: RunFeed): vscode.Disposable {
  return feed.onDidReceive(({ message: { event, body } }) => {
    if (event !== 'assertpoint/failure' || !body.paused) return;
    if (vscode.workspace.getConfiguration('debug').get('openDebug') !== 'openOnDebugBreak') return;
    // Open the view before the stop. If it first opens after the stop, the locals stay collapsed.
    void vscode.commands.executeCommand('workbench.debug.action.focusVariablesView', { preserveFocus: true });
  });
}
