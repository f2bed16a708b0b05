import * as vscode from 'vscode';

/**
 * A click in the panel makes its group the active one, so the next file would open on top of it.
 * VS Code locks only the active group, so the lock and a move of the focus must not overlap.
 */
export class GroupLock {
  private locking: Thenable<unknown> | undefined;
  private moves = 0;

  atFirstUse(panel: vscode.WebviewPanel): void {
    const listener = panel.onDidChangeViewState(() => {
      if (!panel.active || this.moves > 0) return;
      listener.dispose();
      const { all } = vscode.window.tabGroups;
      const group = all.find(({ viewColumn }) => viewColumn === panel.viewColumn);
      if (all.length > 1 && group?.tabs.length === 1)
        this.locking = vscode.commands.executeCommand('workbench.action.lockEditorGroup');
    });
  }

  async whileFocusMoves<T>(move: () => Thenable<T>): Promise<T> {
    this.moves++;
    try {
      await this.locking;
      return await move();
    } finally {
      this.moves--;
    }
  }
}
