// What the status bar and the empty Testing view say about discovery. The view's texts are in package.json.
import * as vscode from 'vscode';
import type { Framework } from '../../protocol/result';
import { InterpreterError, lacksRunner, messageOf } from '../../protocol/userError';
import { setContext } from '../contextKeys';

let underWay = 0;

/** For the discovery of a whole project. A failure other than a missing Python or runner is shown on the project's row. */
export async function trackDiscovery<T extends { framework: Framework }>(work: Promise<T>): Promise<T> {
  setContext('discovering', ++underWay > 0);
  void vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Assertpoint: finding tests' },
    () => work.catch(() => undefined),
  );
  try {
    const found = await work;
    setContext('discoveredWith', found.framework);
    setContext('lacksInterpreter', false);
    setContext('lacksRunner', false);
    return found;
  } catch (error) {
    setContext('discoveredWith', '');
    setContext('lacksInterpreter', error instanceof InterpreterError);
    setContext('lacksRunner', lacksRunner(messageOf(error)));
    throw error;
  } finally {
    setContext('discovering', --underWay > 0);
  }
}
