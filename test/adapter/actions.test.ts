// The six actions and the settings that decide a verdict, under both runners.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dedent } from '../support/project';
import { debug } from '../support/session';

const inCase = (methods: string) => ({
  'test_it.py': `import unittest\n\nclass Case(unittest.TestCase):\n${dedent(methods).replace(/^/gm, '    ')}`,
});

for (const framework of ['pytest', 'unittest']) {
  describe(framework, () => {
    test('Retry runs the statement again, Skip for this run pauses once, and Skip test skips', async (t) => {
      const files = inCase(`
        def test_a_retry(self):
            stock = 0
            self.assertEqual(stock, 1)

        def test_b_always(self):
            for number in range(3):
                assert number < 0

        def test_c_skip(self):
            self.fail("first")

        def test_d_error_after_skip(self):
            order = None
            assert order
            order.total
      `);
      const session = await debug(t, files, { framework });
      const first = await session.stop();
      await session.resolve(first, 'retry');
      const again = await session.stop();
      assert.equal(again.at, first.at);
      await session.evaluate(again, 'stock = 1');
      await session.resolve(again, 'retry');
      await session.resolve(await session.stop(), 'skipAlways');
      await session.resolve(await session.stop(), 'skipTest', 'later');
      await session.resolve(await session.stop(), 'skip');
      const error = await session.stop();
      assert.match(error.failure.remarks.join(), /1 assert was skipped: test_it.py:\d+/);
      await session.resolve(error, 'resume');
      await session.end();

      const { test_a_retry: retried, test_b_always: always, test_c_skip: skipped } = session.results;
      assert.deepEqual(
        [retried?.outcome, always?.outcome, skipped?.outcome],
        ['passed', 'failed', 'skipped'],
      );
      assert.match(retried!.remarks.join(), /after retry/);
      assert.match(always!.remarks.join(), /^3 asserts were skipped/);
      assert.equal(skipped?.reason, 'later');
    });

    test('skippedAssertOutcome can let the test pass, and says so', async (t) => {
      const session = await debug(t, inCase('def test_it(self):\n    self.fail()'), {
        framework,
        skippedAssertOutcome: 'passed',
      });
      await session.resolve(await session.stop(), 'skip');
      assert.equal(await session.end(), 0);
      assert.deepEqual([session.outcomes.test_it, session.results.test_it!.remarks.length], ['passed', 1]);
    });

    for (const noDebug of [false, true]) {
      test(`outcomeRules decide without a pause, in ${noDebug ? 'Run' : 'Debug'}`, async (t) => {
        const files = inCase(`
          def test_unwritten(self):
              raise NotImplementedError

          def test_offline(self):
              host = "db"
              raise ConnectionError

          def test_tolerated(self):
              raise TimeoutError
        `);
        const outcomeRules = [
          { when: 'NotImplementedError', outcome: 'xfail', reason: 'not written yet' },
          { when: 'raised("ConnectionError") and host == "db"', outcome: 'skip' },
          { when: 'Exception', outcome: 'pass' },
        ];
        const session = await debug(t, files, { framework, noDebug, outcomeRules, failFast: true });
        assert.equal(await session.end(), 0);
        assert.deepEqual(session.outcomes, {
          test_unwritten: 'xfailed',
          test_offline: 'skipped',
          test_tolerated: 'passed',
        });
        assert.equal(session.results.test_unwritten!.reason, 'not written yet');
        assert.match(session.results.test_tolerated!.remarks.join(), /rule "Exception"/);
        assert.doesNotMatch(session.project.read('test_it.py'), /xfail|expectedFailure/);
      });
    }

    test('failFast stops after a test that only a skipped assert turned red', async (t) => {
      const files = inCase('def test_a(self):\n    self.fail()\ndef test_b(self):\n    pass');
      const session = await debug(t, files, { framework, failFast: true });
      await session.resolve(await session.stop(), 'skip');
      assert.equal(await session.end(), 1);
      assert.deepEqual(session.outcomes, { test_a: 'failed' });
    });

    test('Mark xfail does not cover a teardown that fails after it', async (t) => {
      const files = inCase('def tearDown(self):\n    raise OSError\ndef test_it(self):\n    self.fail()');
      const session = await debug(t, files, { framework });
      await session.resolve(await session.stop(), 'xfail');
      const teardown = await session.stop();
      assert.equal(teardown.failure.phase, 'teardown');
      await assert.rejects(session.resolve(teardown, 'xfail'), /does not cover a failure in teardown/);
      await session.resolve(teardown, 'resume');
      assert.equal(await session.end(), 1);
      assert.match(session.outcomes.test_it!, /failed|errored/);
    });
  });
}

test('an action that cannot work is absent, with the reason', async (t) => {
  const session = await debug(t, { 'test_broken.py': 'def test_it(:\n    pass' });
  const stop = await session.stop();
  assert.deepEqual(
    [stop.at, stop.failure.live, stop.failure.actions],
    ['def test_it(:', false, ['resume', 'resumeAlike', 'restartTest', 'tryFix']],
  );
  await assert.rejects(session.resolve(stop, 'skip'), /has already ended.*Use resume/);
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { 'test_broken.py': 'errored' });
});

test('an assert that is skipped during an import shows on its file', async (t) => {
  const session = await debug(t, { 'test_it.py': 'assert False\ndef test_it(): pass' });
  await session.resolve(await session.stop(), 'skip');
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { test_it: 'passed', 'test_it.py': 'failed' });
  assert.equal(session.results['test_it.py']!.path, session.project.path('test_it.py'));
});

test('Mark xfail marks one parametrized case, also when the run is stopped', async (t) => {
  const source = `
    import pytest

    @pytest.mark.parametrize("a, b", [(1, 1), (1, 2), (2, 3)])
    def test_it(a, b):
        assert a == b
  `;
  const session = await debug(t, { 'test_it.py': source });
  await session.resolve(await session.stop(), 'xfail', 'known');
  await session.stop();
  assert.doesNotMatch(session.project.read('test_it.py'), /xfail/, 'lines stay true during the run');
  await session.request('terminate');
  assert.match(
    session.project.read('test_it.py'),
    /\(1, 1\),\s+pytest\.param\(\s*1,\s+2,\s+marks=pytest\.mark\.xfail\(.*\),\s+\),\s+\(2, 3\)/s,
  );
  assert.deepEqual(Object.values(session.outcomes), ['passed', 'xfailed', 'failed']);
});

test('an xfail test that passes is flagged, with the verdict of its runner', async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      import pytest

      @pytest.mark.xfail(reason="old bug")
      def test_lenient(): pass

      @pytest.mark.xfail(strict=True, reason="new bug")
      def test_strict(): pass
    `,
  });
  assert.equal(await session.end(), 1);
  const told = Object.values(session.results).map(({ outcome, reason, unexpectedPass }) => [
    outcome,
    reason,
    unexpectedPass,
  ]);
  assert.deepEqual(told, [
    ['xpassed', 'old bug', true],
    ['failed', 'new bug', true],
  ]);
});
