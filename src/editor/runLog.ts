import type * as vscode from 'vscode';
import { log } from './log';
import { showProblem } from './notify';
import type { RunFeed } from './runFeed';

/** Notes what each run ran on, and shows what kept it from running. */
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
