// Conditions on filters, `failed()` breakpoints and the `caught` filter.
import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { debug, shortName, type Session } from '../support/session';

const file = 'test_orders.py';
const files = {
  [file]: `
    import json, pytest

    @pytest.mark.parametrize("total", [50, 150, 250])
    def test_total(total):
        assert (
            total
            == 0
        )

    def test_key():
        {}["missing"]

    def test_json():
        json.loads("{")

    def test_made_at_run_time():
        raise type("Declined", (OSError,), {})()

    def test_nothing_raised():
        with pytest.raises(KeyError):
            len("no error")
  `,
};
const totals = ['total[50]', 'total[150]', 'total[250]'];
const errors = ['key', 'json', 'made_at_run_time'];

async function pausedTests(
  t: TestContext,
  configure?: (session: Session) => Promise<unknown>,
  attributes = {},
) {
  const session = await debug(t, files, attributes, configure);
  const stops = await session.runThrough();
  assert.equal(session.failures.length, 7, 'every failure is sent, paused or not');
  return stops.map(({ failure }) => shortName(failure.testId).replace('test_', ''));
}

for (const [filters, expected] of [
  [{}, []],
  [
    {
      assertion: '_test.endswith("0]") and any(total > limit for limit in [100])',
      error: 'KeyError, IndexError',
    },
    [...totals.slice(1), 'key'],
  ],
  [{ error: 'raised("json.JSONDecodeError", "Declined") and _exc is not None' }, errors.slice(1)],
] as const) {
  test(`the filters ${JSON.stringify(filters)}`, async (t) => {
    assert.deepEqual(await pausedTests(t, (session) => session.setFilters(filters)), expected);
  });
}

test('a condition with a syntax error is refused, and one that raises pauses and says why', async (t) => {
  const session = await debug(t, files, { tests: [`${file}::test_key`] }, async (client) => {
    const [broken, fine] = await client.setFilters({ assertion: 'total >', error: 'no_such_name' });
    assert.deepEqual([broken?.verified, fine?.verified], [false, true]);
    assert.match(broken!.message!, /"total >" is not a Python expression/);
    const [line] = await client.setBreakpoints(file, { at: '== 0', condition: 'failed() and (' });
    assert.equal(line?.verified, false);
  });
  assert.match((await session.stop()).failure.remarks.join(), /`no_such_name` raised NameError/);
});

test('pauseOn holds for the filters that the Breakpoints view leaves at their default', async (t) => {
  const pauseOn = { assertion: false, error: 'KeyError' };
  assert.deepEqual(await pausedTests(t, undefined, { pauseOn }), ['key']);
  const view = (session: Session) => session.setFilters({ assertion: true, error: 'OSError' });
  assert.deepEqual(await pausedTests(t, view, { pauseOn }), ['made_at_run_time']);
});

test('filters and settings change during a run', async (t) => {
  const session = await debug(t, files);
  const first = await session.stop();
  await session.setFilters({ assertion: 'total > 200', error: true });
  await session.resolve(first, 'resume');
  const second = await session.stop();
  assert.equal(shortName(second.failure.testId), 'test_total[250]');
  await session.setFilters({ error: true });
  await session.request('assertpoint/configure', { pauseOn: { error: 'OSError' } });
  await session.resolve(second, 'resume');
  assert.deepEqual(
    (await session.runThrough()).map(({ failure }) => failure.exception.type),
    ['Declined'],
  );
});

test('a failed() breakpoint overrides the filters in both directions, from any line of its statement', async (t) => {
  const only = async (session: Session) => {
    await session.setFilters({});
    await session.setBreakpoints(
      file,
      { at: '== 0', condition: 'failed() and total > 100' },
      { at: 'no error', condition: 'failed()' },
    );
  };
  assert.deepEqual(await pausedTests(t, only), [...totals.slice(1), 'nothing_raised']);
  const never = (session: Session) =>
    session.setBreakpoints(file, { at: 'assert (', condition: 'failed() and False' });
  assert.deepEqual(await pausedTests(t, never), [...errors, 'nothing_raised']);
});

test('its hit count counts failures, its log message does not pause, and neither loads debugpy', async (t) => {
  const source = `
    import sys, pytest

    @pytest.mark.parametrize("n", range(6))
    def test_logged(n):
        assert n % 2 == 0

    def test_not_loaded():
        assert "pydevd" not in sys.modules

    @pytest.mark.parametrize("n", range(6))
    def test_counted(n):
        assert n % 2 != 1
  `;
  const session = await debug(t, { [file]: source }, {}, (client) =>
    client.setBreakpoints(
      file,
      { at: '== 0', condition: 'failed()', logMessage: 'odd: {n * 10}' },
      { at: '!= 1', condition: 'failed()', hitCondition: '2' },
    ),
  );
  assert.deepEqual(
    (await session.runThrough()).map(({ failure }) => shortName(failure.testId)),
    ['test_counted[3]'],
  );
  assert.deepEqual(session.output.match(/odd: \d+/g), ['odd: 10', 'odd: 30', 'odd: 50']);
  assert.equal(session.outcomes.test_not_loaded, 'passed');
});

test('the caught filter shows what a bare except hid, and can be switched on at a pause', async (t) => {
  const session = await debug(t, {
    'shop.py': `
      import os

      def price(key):
          return {}[key]

      def safe_price(key):
          os.environ.get("HANDLED_BY_A_LIBRARY")
          try:
              return price(key)
          except:
              return 0
    `,
    [file]: `
      import pytest
      from shop import price, safe_price

      def test_before():
          assert safe_price("early")

      def test_green():
          with pytest.raises(KeyError):
              price("expected")
          assert safe_price("unwanted") == safe_price("tea") == 0
    `,
  });
  const first = await session.stop();
  await session.setFilters({ caught: 'key != "unwanted"' });
  await session.resolve(first, 'resume');

  const stop = await session.stop();
  assert.deepEqual(
    [stop.failure.kind, stop.failure.actions, stop.at],
    ['caught', ['resume', 'resumeAlike', 'restartTest', 'tryFix'], 'return {}[key]'],
  );
  assert.deepEqual(
    stop.frames.map((frame) => frame.name),
    ['price', 'safe_price', 'test_green'],
  );
  assert.equal(await session.evaluate(stop, 'key'), "'tea'");
  await session.resolve(stop, 'resume');
  await session.end();
  assert.deepEqual([session.outcomes.test_green, session.results.test_green!.failureIds], ['passed', []]);
});
