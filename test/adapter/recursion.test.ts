import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug } from '../support/session';

test('functions that call each other without end pause once, live, and not where that is caught', async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      def ping():
          return pong()

      def pong():
          return ping()

      def test_green():
          try:
              ping()
          except RecursionError:
              pass

      def test_red():
          ping()
    `,
  });
  const stop = await session.stop();
  assert.deepEqual([stop.failure.testId, stop.failure.live], ['test_it.py::test_red', true]);
  await session.resolve(stop, 'resume');
  await session.end();
  assert.equal(session.bodies('stopped').length, 1);
  assert.deepEqual(session.outcomes, { test_green: 'passed', test_red: 'failed' });
});
