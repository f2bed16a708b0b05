import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Attempts } from '../../../src/runner/results/attempts';
import type { TestRecord } from '../../../src/runner/results/testRecord';

const attemptAt = (testId: string): TestRecord => ({ testId, failures: [], overflow: 0 });

test('a restarted attempt stays restarted, and the next start of its test is a new attempt', () => {
  const attempts = new Attempts();
  const [first, second] = [attemptAt('a'), attemptAt('a')];
  attempts.start(first);
  attempts.restart(first);
  attempts.start(second, first);
  assert.deepEqual([...attempts.active], [second]);
  attempts.finish(first);
  assert.deepEqual([attempts.stateOf(first), attempts.stateOf(second)], ['restarting', 'running']);
});

test('an edit restarts only the tests that are running', () => {
  const attempts = new Attempts();
  const all = [attemptAt('a'), attemptAt('b'), attemptAt('c')] as const;
  attempts.start(all[1]);
  attempts.start(all[2]);
  attempts.finish(all[2]);
  attempts.restartOutdated([...all]);
  assert.deepEqual(
    all.map((each) => attempts.stateOf(each)),
    ['notStarted', 'restarting', 'finished'],
  );
});
