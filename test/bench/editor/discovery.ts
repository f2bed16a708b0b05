// Runs inside the extension host: VS Code calls `run`, and exits when it ends.
import assert from 'node:assert/strict';
import { setImmediate as turn, setTimeout as wait } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { AssertpointApi } from '../../../src/extension';
import { longestStallDuring } from './stalls';
import { activate, extensionId, job, plainSeconds, report, startUpMs, until, type Figures } from './window';

const testsInFile = 100;
const isLarge = job.tests > 50_000;
/** VS Code sends changes to the window 200 ms after they are made. */
const flushMs = 400;

const stallFigure = (during: string, ms: number): Figures => ({ [`${during}: longest stall, ms`]: ms });

/** From VS Code's own marks: loading the code, and `activate`. */
function activationMs(): number {
  const { MonacoPerformanceMarks } = globalThis as unknown as {
    MonacoPerformanceMarks: { getMarks(): { name: string; startTime: number }[] };
  };
  const marks = MonacoPerformanceMarks.getMarks();
  const at = (step: string) =>
    marks.find(({ name }) => name === `code/extHost/${step}/${extensionId}`)!.startTime;
  const span = (step: string) => at(`did${step}`) - at(`will${step}`);
  return span('LoadExtensionCode') + span('ActivateExtension');
}

/** Another path in the setting gives a new, empty tree. */
async function openProject(controller: vscode.TestController, path: string) {
  let start = 0;
  const listener = vscode.workspace.onDidChangeConfiguration(() => (start ||= performance.now()));
  await vscode.workspace.getConfiguration('assertpoint').update('projects', [{ path }]);
  const root = () => [...controller.items].find(([, { label }]) => label === path)?.[1];
  await until(() => root()?.busy === false);
  listener.dispose();
  assert.equal(root()!.error, undefined);
  return { root: root()!, secondsSoFar: () => (performance.now() - start) / 1000 };
}

const childrenOf = ({ children }: vscode.TestItem) => [...children].map(([, child]) => child);
const testsUnder = (item: vscode.TestItem): number =>
  childrenOf(item).reduce((sum, child) => sum + (child.children.size > 0 ? testsUnder(child) : 1), 0);

async function discover(controller: vscode.TestController): Promise<Figures> {
  await openProject(controller, 'empty');
  await wait(startUpMs);
  let plain = 0;
  // What the machine does to a host that has no work.
  const control = await longestStallDuring(
    async () => (plain = await plainSeconds('suite', ['--collect-only'], 0)),
  );
  const figures: Figures = {
    'pytest --collect-only -q, s': plain,
    ...stallFigure('Idle beside it', control),
  };
  const first = await longestStallDuring(async () => {
    const { root, secondsSoFar } = await openProject(controller, 'suite');
    figures['Until each file has a row, s'] = secondsSoFar();
    figures['  as a ratio to pytest'] = secondsSoFar() / plain;
    figures['  for each test, µs'] = (secondsSoFar() / job.tests) * 1e6;
    const files = childrenOf(root).flatMap(childrenOf);
    assert.equal(files.length * testsInFile, job.tests);

    const expanding = performance.now();
    await controller.resolveHandler!(files.at(-1));
    figures['Expanding the last file, ms'] = performance.now() - expanding;
    assert.equal(testsUnder(files.at(-1)!), testsInFile);

    // A larger tree gets its tests only as files are expanded.
    if (!isLarge) {
      for (const file of files) {
        await until(() => testsUnder(file) === testsInFile);
        // Counting them all in one go would be a stall of the benchmark's own.
        await turn();
      }
      figures['Until each test has a row, s'] = secondsSoFar();
      figures['  as a ratio to pytest '] = secondsSoFar() / plain;
    }
    await wait(flushMs);
  });
  Object.assign(figures, stallFigure('Discovery', first));
  // A third collection would outlast the launcher's patience.
  if (isLarge) return figures;

  const again = await longestStallDuring(async () => {
    const start = performance.now();
    await controller.refreshHandler!(new vscode.CancellationTokenSource().token);
    figures['Refresh, as a ratio to pytest'] = (performance.now() - start) / 1000 / plain;
    await wait(flushMs);
  });
  return { ...figures, ...stallFigure('Refresh', again) };
}

async function runAll({ runProfile }: AssertpointApi['testing']): Promise<Figures> {
  const request = new vscode.TestRunRequest(undefined, undefined, runProfile);
  const { token } = new vscode.CancellationTokenSource();
  const stall = await longestStallDuring(async () => runProfile.runHandler(request, token));
  return stallFigure('Running them, once', stall);
}

export async function run(): Promise<void> {
  const { testing } = await activate();
  const figures = {
    'Activation, as VS Code measures it, ms': activationMs(),
    ...(await discover(testing.controller)),
    ...(job.runsThem && !isLarge ? await runAll(testing) : {}),
  };
  report([figures]);
}
