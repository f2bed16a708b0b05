import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { item, next, project, start } from './support/testing';
import { tidy } from './support/workspace';

afterEach(tidy);

test('a test that Stop cuts short, or that it never reaches, is given no state', async () => {
  const source =
    'import threading\ndef test_done(): pass\ndef test_cut(): threading.Event().wait()\ndef test_later(): pass';
  await project({ 'test_stop.py': source }, 'test_later');
  const cancellation = new vscode.CancellationTokenSource();
  const reached = next('assertpoint/started', ({ test }) => test.names[0] === 'test_cut');
  const finished = start('runProfile', ['test_stop.py'], { token: cancellation.token });
  const spinning = () => ['test_done', 'test_cut', 'test_later'].filter((label) => item(label).busy);
  await reached;
  const meanwhile = spinning();
  cancellation.cancel();
  const { verdicts, unfinished } = await finished;
  assert.deepEqual(meanwhile, ['test_cut', 'test_later']);
  assert.deepEqual([verdicts, [...unfinished], spinning()], [{ test_done: 'passed' }, [], []]);
});
