import * as vscode from 'vscode';
import { actions } from '../../protocol/names';
import { setContext } from '../contextKeys';
import type { RunFeed } from '../runFeed';

/** Enables the commands, keys and toolbar buttons of the actions that the current pause offers. */
export function trackPauseContext(feed: RunFeed): vscode.Disposable {
  const update = () => {
    const offered = feed.currentPause?.failure.actions;
    setContext('paused', offered !== undefined);
    for (const action of actions) setContext(`can.${action}`, offered?.includes(action) ?? false);
  };
  return vscode.Disposable.from(
    feed.onDidReceive(({ message: { event } }) => {
      if (event === 'assertpoint/failure' || event === 'assertpoint/resolved') update();
    }),
    feed.onDidEnd(update),
    vscode.debug.onDidChangeActiveDebugSession(update),
  );
}
