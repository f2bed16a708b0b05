// The Testing view, as the real controller has it.
import assert from 'node:assert/strict';
import { mock } from 'node:test';
import * as vscode from 'vscode';
import type { AssertpointApi } from '../../../src/extension';
import type { RunEvents } from '../../../src/protocol/dap';
import { eventually, write } from './workspace';

const never = new vscode.CancellationTokenSource().token;
const states = ['passed', 'failed', 'errored', 'skipped'] as const;

/** What one TestRun was told, by the items' labels. VS Code has no stable API that reads results back. */
export interface Results {
  verdicts: Record<string, (typeof states)[number]>;
  messages: Record<string, vscode.TestMessage[]>;
  output: Record<string, string>;
  coverage: vscode.FileCoverage[];
  /** Queued or started, without a verdict: VS Code makes these Skipped when the run ends. */
  unfinished: Set<string>;
  ended: boolean;
}

export const recorded: Results[] = [];
let api: AssertpointApi | undefined;

export async function assertpoint(): Promise<AssertpointApi> {
  if (api) return api;
  api = await vscode.extensions.getExtension<AssertpointApi>('assertpoint.assertpoint')!.activate();
  const { controller } = api.testing;
  const create = controller.createTestRun.bind(controller);
  mock.method(controller, 'createTestRun', (...args: Parameters<typeof create>) => record(create(...args)));
  return api;
}

/** Passes every call on to the real run. */
function record(run: vscode.TestRun): vscode.TestRun {
  const results: Results = {
    verdicts: {},
    messages: {},
    output: {},
    coverage: [],
    unfinished: new Set(),
    ended: false,
  };
  recorded.push(results);
  const listen = (name: keyof vscode.TestRun, listener: (...args: never[]) => void) => {
    const original = run[name] as (...args: never[]) => void;
    const both = (...args: never[]) => {
      original.apply(run, args);
      listener(...args);
    };
    Object.assign(run, { [name]: both });
  };
  for (const state of states) {
    listen(state, ({ label }: vscode.TestItem, messages: unknown) => {
      results.verdicts[label] = state;
      results.unfinished.delete(label);
      (results.messages[label] ??= []).push(
        ...[messages].flat().filter((each) => each instanceof vscode.TestMessage),
      );
    });
  }
  for (const state of ['enqueued', 'started'] as const)
    listen(state, ({ label }: vscode.TestItem) => results.unfinished.add(label));
  listen('appendOutput', (text: string, _: unknown, item?: vscode.TestItem) => {
    results.output[item?.label ?? ''] = (results.output[item?.label ?? ''] ?? '') + text;
  });
  listen('addCoverage', (file: vscode.FileCoverage) => results.coverage.push(file));
  listen('end', () => (results.ended = true));
  return run;
}

export function* items(parent = api!.testing.controller.items): Generator<vscode.TestItem> {
  for (const [, child] of parent) {
    yield child;
    yield* items(child.children);
  }
}

export function item(label: string): vscode.TestItem {
  const found = [...items()].find((each) => each.label === label);
  assert.ok(found, `There is no item ${label}.`);
  return found;
}

/** The labels under `parent`, indented as on screen. */
export function outline(parent: vscode.TestItem): string[] {
  return [...parent.children].flatMap(([, child]) => [
    child.label,
    ...outline(child).map((line) => `  ${line}`),
  ]);
}

/** Writes the files, and waits for the discovery that this sets off to find `label`. */
export async function project(files: Record<string, string>, label: string): Promise<void> {
  await assertpoint();
  write(files);
  await eventually(() => {
    item(label);
    assert.ok(![...items()].some(({ busy }) => busy));
  });
}

export async function start(
  kind: 'runProfile' | 'debugProfile' | 'coverageProfile',
  include: string[],
  {
    exclude = [],
    token = never,
    continuous = false,
  }: { exclude?: string[]; token?: vscode.CancellationToken; continuous?: boolean } = {},
): Promise<Results> {
  const profile = api!.testing[kind];
  await profile.runHandler(
    new vscode.TestRunRequest(include.map(item), exclude.map(item), profile, continuous),
    token,
  );
  return recorded.at(-1)!;
}

/** The next event of that name, in any run. */
export function next<Name extends keyof RunEvents>(
  name: Name,
  wanted: (body: RunEvents[Name]) => boolean = () => true,
) {
  return new Promise<RunEvents[Name]>((resolve) => {
    const listener = api!.runs.onDidReceive(({ message }) => {
      if (message.event !== name || !wanted(message.body as RunEvents[Name])) return;
      listener.dispose();
      resolve(message.body as RunEvents[Name]);
    });
  });
}

/** Resolves when the next failure pause has reached the window. */
export async function nextPause(): Promise<RunEvents['assertpoint/failure']> {
  const failure = await next('assertpoint/failure', ({ paused }) => paused);
  await eventually(() => assert.ok(vscode.debug.activeStackItem instanceof vscode.DebugStackFrame));
  return failure;
}

export function textsOf(messages: vscode.TestMessage[] = []): string[] {
  return messages.map(({ message }) => {
    assert.ok(typeof message === 'string', 'Only a string is shown as it is.');
    return message;
  });
}
