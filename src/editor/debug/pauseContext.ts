import * as vscode from 'vscode';
import { actions } from '../../protocol/names';
import { setContext } from '../contextKeys';
import type { RunFeed } from '../runFeed';

/** Enables the commands, keys and toolbar buttons of the actions that the current pause offers. */
export function trackPauseContext(feed: RunFeed): vscode.Disposable {
  let isInPast = false;
  const update = () => {
    setContext('recorded', isInPast || feed.currentPause?.failure.outline !== undefined);
    const offered = feed.currentPause?.failure.actions;
    setContext('paused', offered !== undefined);
    for (const action of actions) setContext(`can.${action}`, offered?.includes(action) ?? false);
  };
  return vscode.Disposable.from(
    feed.onDidReceive(({ message: { event, body } }) => {
      if (event === 'assertpoint/moment') isInPast = body.moment !== undefined;
      if (/^assertpoint\/(failure|resolved|moment)$/.test(event)) update();
    }),
    feed.onDidEnd(() => {
      isInPast = false;
      update();
    }),
    vscode.debug.onDidChangeActiveDebugSession(update),
  );
}
