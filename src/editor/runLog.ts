import type * as vscode from 'vscode';
import { log } from './log';
import { showProblem } from './notify';
import type { RunFeed } from './runFeed';

/** Logs each run's interpreter and framework, and shows the problems that kept it from running. */
export function logRuns(feed: RunFeed): vscode.Disposable {
  return feed.onDidReceive(({ run, message: { event, body } }) => {
    if (event === 'assertpoint/problem') showProblem(body.message);
    if (event === 'assertpoint/environment') {
      log.info(
        `${run.session ? 'Debugging' : 'Running'} with ${body.framework} on ${body.python} (${body.version}).`,
      );
    }
  });
}
