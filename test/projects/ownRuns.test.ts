// What the user sees and can do at a pause in a test case that has its own `run`.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { debug } from '../support/session';

const bases = { trial: 'twisted.trial.unittest', testtools: 'testtools', gevent: 'gevent.testing' };

const project = (base: string, body: string) => ({
  'test_it.py': `
    import ${base}

    class Shop(${base}.TestCase):
        __timeout__ = 600

        def test_it(self):
            prices = {}
            ${body}
  `,
});

describe('test cases with their own run', { concurrency: 2 }, () => {
  test('testtools under nose2 gives its pause and its verdict', async (t) => {
    const session = await debug(t, project(bases.testtools, 'prices["tea"]'), { framework: 'nose2' });
    const stops = await session.runThrough();
    assert.deepEqual(
      [stops.map(({ failure }) => [failure.exception.type, failure.live]), session.outcomes],
      [[['KeyError', true]], { test_it: 'errored' }],
    );
  });

  for (const framework of ['pytest', 'unittest']) {
    for (const [library, base] of Object.entries(bases)) {
      test(`${library} under ${framework}: Retry passes after a change`, async (t) => {
        const session = await debug(t, project(base, 'prices["tea"]'), { framework });
        const stop = await session.stop();
        assert.deepEqual([stop.failure.exception.type, stop.failure.phase], ['KeyError', 'call']);
        await session.evaluate(stop, 'prices.update(tea=1)');
        await session.resolve(stop, 'retry');
        assert.deepEqual([await session.end(), session.outcomes], [0, { test_it: 'passed' }]);
      });

      test(`${library} under ${framework}: Restart test gives one result`, async (t) => {
        const body = 'Shop.attempts = getattr(Shop, "attempts", 0) + 1; assert Shop.attempts == 2';
        const session = await debug(t, project(base, body), { framework });
        await session.resolve(await session.stop(), 'restartTest');
        assert.deepEqual([await session.end(), session.outcomes], [0, { test_it: 'passed' }]);
      });

      test(`${library} under ${framework}: a rule sees the real exception`, async (t) => {
        const outcomeRules = [{ when: 'KeyError', outcome: 'xfail', reason: 'later' }];
        for (const noDebug of [false, true]) {
          const session = await debug(t, project(base, 'prices["tea"]'), {
            framework,
            outcomeRules,
            noDebug,
          });
          assert.deepEqual([await session.end(), session.outcomes], [0, { test_it: 'xfailed' }]);
        }
      });
    }

    test(`testtools under ${framework}: only the real exception is reported`, async (t) => {
      const session = await debug(t, project(bases.testtools, 'self.assertEqual(3, 2)'), { framework });
      await session.runThrough();
      assert.deepEqual(
        session.failures.map(({ exception }) => exception.type),
        ['MismatchError'],
      );
    });

    test(`a post-mortem pause under ${framework} shows the exception behind testtools' report`, async (t) => {
      const handler = 'lambda *args: self._report_error(*args)';
      const body = `self.exception_handlers.insert(0, (KeyError, ${handler})); prices["tea"]`;
      const session = await debug(t, project(bases.testtools, body), { framework });
      const stop = await session.stop();
      assert.deepEqual([stop.failure.exception.type, stop.failure.live], ['KeyError', false]);
      assert.equal(await session.evaluate(stop, 'prices'), '{}');
    });
  }
});
