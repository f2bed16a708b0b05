// The window's one spare Python, for Run and for every debug session, and the adapter that waits beside it.
import type * as vscode from 'vscode';
import type { Spares } from '../runner/spares/keeper';
import type { Settings } from './settings/settings';

async function open(adapterProgram: string) {
  const [{ SpareKeeper }, { lendSpares }, { SpareAdapter }] = await Promise.all([
    import('../runner/spares/keeper'),
    import('../runner/spares/lending'),
    import('./debug/spareAdapter'),
  ]);
  const [python, adapter] = [new SpareKeeper(), new SpareAdapter(adapterProgram)];
  const keeper: Spares = {
    take: (recipe, address) => python.take(recipe, address),
    prepare(recipe, options) {
      python.prepare(recipe, options);
      adapter.prepare();
    },
  };
  const drop = () => [python, adapter].forEach((each) => each.drop());
  return { keeper, adapter, drop, ...(await lendSpares(keeper)) };
}

export class WindowSpares implements vscode.Disposable {
  private opened: ReturnType<typeof open> | undefined;
  private readonly subscription: vscode.Disposable;

  constructor(
    settings: Settings,
    private readonly adapterProgram: string,
  ) {
    this.subscription = settings.onDidChange(() => void this.opened?.then(({ drop }) => drop()));
  }

  open(): ReturnType<typeof open> {
    return (this.opened ??= open(this.adapterProgram));
  }

  dispose(): void {
    this.subscription.dispose();
    void this.opened?.then((opened) => {
      opened.close();
      opened.drop();
    });
  }
}
