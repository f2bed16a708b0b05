import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { RunEvent } from '../../../src/protocol/dap';
import { OutputBatches } from '../../../src/runner/output/outputBatches';

const printed = (category: 'stdout' | 'stderr', output: string): RunEvent => ({
  event: 'output',
  body: { category, output },
});

test('output is joined within its stream, and never passes another event', () => {
  const problem: RunEvent = { event: 'assertpoint/problem', body: { message: 'no' } };
  const passed: RunEvent[] = [];
  const batches = new OutputBatches((event) => passed.push(event));
  const dot = printed('stdout', '.');
  [dot, dot, printed('stderr', '!'), dot, problem, dot].forEach(batches.emit);
  batches.flush();
  assert.deepEqual(passed, [printed('stdout', '..'), printed('stderr', '!'), dot, problem, dot]);
});

test('output that nothing follows still comes', async () => {
  const last = printed('stdout', 'waiting');
  assert.deepEqual(await new Promise((resolve) => new OutputBatches(resolve).emit(last)), last);
});
