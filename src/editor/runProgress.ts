import * as vscode from 'vscode';
import type { Outcome } from '../protocol/result';
import type { ActiveRun, RunFeed } from './runFeed';

const quickRunMs = 2000;
const refreshMs = 500;

/** Counts verdicts in the status bar, which shows also while the Testing view is hidden. */
class RunProgress implements vscode.Disposable {
  /** By test, since a later verdict replaces an earlier one. */
  readonly outcomes = new Map<string, Outcome>();
  private readonly item = vscode.window.createStatusBarItem('progress', vscode.StatusBarAlignment.Left);
  private timer = setTimeout(() => this.refresh(), quickRunMs);

  constructor(private readonly isPaused: () => boolean) {
    this.item.name = 'Assertpoint Progress';
    this.item.tooltip = 'Show the Testing view';
    this.item.command = 'workbench.view.testing.focus';
  }

  private refresh(): void {
    let failed = 0;
    for (const outcome of this.outcomes.values()) if (outcome === 'failed' || outcome === 'errored') failed++;
    const { size } = this.outcomes;
    const done = size === 0 ? 'running tests' : `${size} ${size === 1 ? 'test' : 'tests'} done`;
    this.item.text = this.isPaused()
      ? '$(debug-pause) Assertpoint: paused at a failure'
      : `$(loading~spin) Assertpoint: ${done}${failed > 0 ? `, ${failed} failed` : ''}`;
    this.item.show();
    this.timer = setTimeout(() => this.refresh(), refreshMs);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.item.dispose();
  }
}

export function showRunProgress(feed: RunFeed): vscode.Disposable {
  const runs = new Set<ActiveRun>();
  let progress: RunProgress | undefined;
  return vscode.Disposable.from(
    feed.onDidReceive(({ run, message: { event, body } }) => {
      if (event === 'assertpoint/result') progress?.outcomes.set(body.testId, body.outcome);
      if (event !== 'assertpoint/environment' || body.framework === 'program') return;
      runs.add(run);
      progress ??= new RunProgress(() => feed.currentPause !== undefined);
    }),
    feed.onDidEnd((run) => {
      if (!runs.delete(run) || runs.size > 0) return;
      progress?.dispose();
      progress = undefined;
    }),
    new vscode.Disposable(() => progress?.dispose()),
  );
}
