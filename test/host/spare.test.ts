// The window's spare Python serves Run and Debug in turn, and an adapter waits beside it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { WatchedEnvironment } from '../support/spares';
import { nextPause, project, start } from './support/testing';
import { configure, eventually, read, tidy } from './support/workspace';

afterEach(tidy);

test('Run and Debug take the spare that the other has left, and a change of settings ends it', async () => {
  const environment = new WatchedEnvironment();
  await configure({ python: environment.python });
  const source = 'import os\ndef test_pid():\n    open("pid", "w").write(str(os.getpid()))';
  await project({ 'test_pid.py': source }, 'test_pid');
  await start('runProfile', ['test_pid']);
  for (const profile of ['debugProfile', 'debugProfile', 'runProfile'] as const) {
    const spare = await environment.nextSpare();
    const { verdicts, output } = await start(profile, ['test_pid']);
    assert.deepEqual([verdicts, Number(read('pid'))], [{ test_pid: 'passed' }, spare], profile);
    assert.match(output['']!, /1 passed/);
  }
  const last = await environment.nextSpare();
  await configure({ failFast: true });
  await eventually(() => assert.throws(() => process.kill(last, 0)));
});

function adapters(): number[] {
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' });
  const found = rows.matchAll(new RegExp(`^ *(\\d+) +${process.pid} .*cli\\.js dap$`, 'gm'));
  return [...found].map(([, pid]) => Number(pid));
}

/** Leaves the adapter that waits after a run, and returns its process id. */
async function waitingAdapter(): Promise<number> {
  await configure({ keepWarm: true });
  await eventually(() => assert.deepEqual(adapters(), []));
  await project({ 'test_red.py': 'def test_red():\n    assert False' }, 'test_red');
  await start('runProfile', ['test_red']);
  await eventually(() => assert.equal(adapters().length, 1));
  return adapters()[0]!;
}

async function atPause() {
  const [paused, ended] = [nextPause(), start('debugProfile', ['test_red'])];
  return { failure: await paused, ended };
}

test('the adapter that waits ends with its session, and the next one with a change of settings', async () => {
  const waiting = await waitingAdapter();
  const { ended } = await atPause();
  assert.ok(adapters().includes(waiting));
  await vscode.commands.executeCommand('workbench.action.debug.continue');
  assert.deepEqual((await ended).verdicts, { test_red: 'failed' });
  await eventually(() => assert.ok(adapters().length === 1 && adapters()[0] !== waiting));
  await configure({ keepWarm: false });
  await eventually(() => assert.deepEqual(adapters(), []));
});

test("an adapter that has not got the editor's present variables is not used", async (t) => {
  const waiting = await waitingAdapter();
  process.env.SET_BY_ANOTHER_EXTENSION = '1';
  t.after(() => delete process.env.SET_BY_ANOTHER_EXTENSION);
  const { ended } = await atPause();
  await eventually(() => assert.ok(!adapters().includes(waiting)));
  await vscode.commands.executeCommand('workbench.action.debug.continue');
  await ended;
});

test('when an adapter that has waited dies, its session and its Python end', async () => {
  const waiting = await waitingAdapter();
  const { failure, ended } = await atPause();
  process.kill(waiting, 'SIGKILL');
  assert.ok((await ended).ended);
  await eventually(() => assert.throws(() => process.kill(failure.origin.pid, 0)));
});
