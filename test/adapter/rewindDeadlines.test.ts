// A recording makes no time limit of a test run out, and lets each one run out that would without it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { TestResult } from '../../src/protocol/result';
import { debug } from '../support/session';

// The work takes a hundredth of the limit without a recording, and more than the limit with a whole one.
const tests = `
  import asyncio, concurrent.futures, signal, time
  import pytest
  from hypothesis import given, settings, strategies
  from work import LIMIT, work

  @pytest.mark.timeout(LIMIT, method="signal", func_only=True)
  def test_signal(): work()

  @pytest.mark.timeout(LIMIT, method="thread", func_only=True)
  def test_thread(): work()

  @settings(deadline=LIMIT * 1000, max_examples=1, database=None)
  @given(strategies.none())
  def test_hypothesis(nothing): work()

  def test_alarm():
      signal.signal(signal.SIGALRM, lambda *_: pytest.fail("too late"))
      signal.setitimer(signal.ITIMER_REAL, LIMIT)
      work()
      signal.setitimer(signal.ITIMER_REAL, 0)

  def test_future():
      with concurrent.futures.ThreadPoolExecutor() as pool:
          pool.submit(work).result(timeout=LIMIT)

  def test_wait_for():
      async def job():
          work()
          for _ in range(3):
              await asyncio.sleep(0)
      asyncio.run(asyncio.wait_for(job(), LIMIT))

  def test_clock():
      start = time.monotonic()
      work()
      assert time.monotonic() - start < LIMIT

  @pytest.mark.timeout(0.2, method="signal")
  def test_hangs():
      time.sleep(600)
`;

test('time limits that a test keeps without a recording, it keeps with one', async (t) => {
  const work = `
    LIMIT = 0.8

    def double(n):
        return [n, n]

    def work():
        for n in range(33_000):
            pair = double(n)
  `;
  const plugins = ['-p', 'pytest_timeout', '-p', '_hypothesis_pytestplugin'];
  const files = { 'work.py': work, 'test_it.py': tests };
  const session = await debug(t, files, { record: 'always', args: plugins }, (started) =>
    started.setFilters({}),
  );
  await session.runThrough();
  const results = session.bodies<TestResult>('assertpoint/result');
  assert.equal(results.length, 8, session.output);
  assert.deepEqual(
    results.filter(({ outcome }) => outcome !== 'passed').map(({ testId }) => testId),
    ['test_it.py::test_hangs'],
  );
});
