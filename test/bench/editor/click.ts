// Runs inside the extension host: from the Testing view's Debug to the stop in one small failing test.
import assert from 'node:assert/strict';
import { setTimeout as wait } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { AssertpointApi } from '../../../src/extension';
import { activate, plainSeconds, report, startUpMs, until, type Figures } from './window';

const pairs = 7;
/** The user's time between two runs. */
const betweenRunsMs = 2000;

const leafOf = (items: vscode.TestItemCollection): vscode.TestItem | undefined =>
  [...items].map(([, item]) => leafOf(item.children) ?? item)[0];

/** In seconds after the click. */
async function debug({ controller, debugProfile }: AssertpointApi['testing']) {
  const request = new vscode.TestRunRequest([leafOf(controller.items)!], undefined, debugProfile);
  const times = { asked: 0, stopped: 0 };
  const clicked = performance.now();
  const since = () => (performance.now() - clicked) / 1000;
  const tracker = vscode.debug.registerDebugAdapterTrackerFactory('assertpoint', {
    createDebugAdapterTracker() {
      times.asked = since();
      return {
        onDidSendMessage: ({ event }: { event?: string }) =>
          void (event === 'stopped' && (times.stopped = since())),
      };
    },
  });
  const ended = debugProfile.runHandler(request, new vscode.CancellationTokenSource().token);
  await until(() => vscode.debug.activeStackItem instanceof vscode.DebugStackFrame);
  await vscode.commands.executeCommand('workbench.action.debug.continue');
  await ended;
  tracker.dispose();
  assert.ok(times.stopped > 0);
  await wait(betweenRunsMs);
  return times;
}

export async function run(): Promise<void> {
  const { testing } = await activate();
  await until(() => leafOf(testing.controller.items)?.label === 'test_it');
  await wait(startUpMs);
  const rounds = Array.from({ length: pairs }, (): Figures => ({}));
  for (const keepWarm of [false, true]) {
    await vscode.workspace.getConfiguration('assertpoint').update('keepWarm', keepWarm);
    await debug(testing);
    for (const figures of rounds) {
      const plain = await plainSeconds('.', [], 1);
      const { asked, stopped } = await debug(testing);
      figures['plain, in seconds'] = plain;
      figures[`From the click to the stop, ${keepWarm ? 'with a spare' : 'cold'}`] = stopped / plain;
      figures['Of that, until VS Code asks for the adapter'] = asked / plain;
    }
  }
  report(rounds);
}
