// The window's one spare Python, for Run and for every debug session.
import type * as vscode from 'vscode';
import type { Settings } from './settings/settings';

async function open() {
  const [{ SpareKeeper }, { lendSpares }] = await Promise.all([
    import('../runner/spares/keeper'),
    import('../runner/spares/lending'),
  ]);
  const keeper = new SpareKeeper();
  return { keeper, ...(await lendSpares(keeper)) };
}

export class WindowSpares implements vscode.Disposable {
  private opened: ReturnType<typeof open> | undefined;
  private readonly subscription: vscode.Disposable;

  constructor(settings: Settings) {
    this.subscription = settings.onDidChange(() => void this.opened?.then(({ keeper }) => keeper.drop()));
  }

  open(): ReturnType<typeof open> {
    return (this.opened ??= open());
  }

  dispose(): void {
    this.subscription.dispose();
    void this.opened?.then((opened) => {
      opened.close();
      opened.keeper.drop();
    });
  }
}
