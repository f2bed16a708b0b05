// Opens the walkthrough, and ticks its steps.
import * as vscode from 'vscode';
import type { RunFeed } from '../runFeed';

type WalkthroughItem = 'find' | 'debug' | 'decide';

const walkthrough = 'assertpoint.assertpoint#getStarted';
const done = new Set<WalkthroughItem>();

/** A step's `completionEvents` miss all that happens before VS Code has loaded the walkthroughs. */
function tick(step: WalkthroughItem): void {
  // VS Code stores the tick, and then rejects if it does not know the step yet.
  vscode.commands
    .executeCommand('welcome.markStepComplete', `${walkthrough}#${step}`)
    .then(undefined, () => undefined);
}

export function completeStep(step: WalkthroughItem): void {
  if (!done.has(step)) tick(step);
  done.add(step);
}

export async function openWalkthrough(): Promise<void> {
  await vscode.commands.executeCommand('workbench.action.openWalkthrough', walkthrough);
}

export function tickWalkthroughSteps(feed: RunFeed): vscode.Disposable {
  return feed.onDidReceive(({ message: { event, body } }) => {
    if (event === 'assertpoint/failure' && body.paused) completeStep('debug');
    if (event === 'assertpoint/resolved' && !body.interrupted) completeStep('decide');
  });
}
