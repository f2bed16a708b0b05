// What the workloads inside the extension host share.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as wait } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { AssertpointApi } from '../../../src/extension';

export type Figures = Record<string, number>;

export const extensionId = 'assertpoint.assertpoint';
/** A new window is busy for a while, which would slow plain pytest down and flatter the ratio. */
export const startUpMs = 8000;

const pathOf = (name: string) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0]!.uri, name).fsPath;

export const job = JSON.parse(fs.readFileSync(pathOf('.bench.json'), 'utf8')) as {
  tests: number;
  runsThem: boolean;
  figures: string;
};

export const activate = () => vscode.extensions.getExtension<AssertpointApi>(extensionId)!.activate();
export const report = (rounds: Figures[]) => fs.writeFileSync(job.figures, JSON.stringify(rounds));

export async function plainSeconds(folder: string, args: string[], exitCode: number): Promise<number> {
  const start = performance.now();
  const pytest = spawn(process.env.ASSERTPOINT_TEST_PYTHON!, ['-m', 'pytest', '-q', ...args], {
    cwd: pathOf(folder),
    env: { ...process.env, PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1', PYTHONDONTWRITEBYTECODE: undefined },
    stdio: 'ignore',
  });
  assert.deepEqual(await once(pytest, 'exit'), [exitCode, null]);
  return (performance.now() - start) / 1000;
}

export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await wait(10);
}
