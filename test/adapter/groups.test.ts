// Groups of failures, and Resume all like this.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { RunEvents } from '../../src/protocol/dap';
import { isWindows } from '../support/machine';
import { debug, shortName, type Session } from '../support/session';

/** The tests of each group, in the order of their first failures. */
function groupsOf(session: Session): string[][] {
  const groups = new Map<string, string[]>();
  for (const { groupId, testId } of session.bodies<RunEvents['assertpoint/failure']>('assertpoint/failure'))
    groups.set(groupId, [...(groups.get(groupId) ?? []), shortName(testId)]);
  return [...groups.values()];
}

const shop = `
  import json

  def price(item):
      return {"tea": 3}[item]

  def load(text):
      return json.loads(text)
`;

const files = {
  'shop.py': shop,
  'test_it.py': `
    import shop, unittest

    def both(a, b):
        return [
            int(a),
            int(b),
        ]

    class Case(unittest.TestCase):
        def test_a(self): shop.price("cake")
        def test_b(self): shop.price([])
        def test_c(self): shop.price("pie")
        def test_d(self): {}["cake"]
        def test_e(self): shop.load("")
        def test_f(self): shop.load('"')
        def test_g(self): both("x", 1)
        def test_h(self): both(1, "x")
  `,
};

for (const framework of ['pytest', 'unittest']) {
  test(`${framework}: a group is one type from one statement, and pauses once if resumed as a whole`, async (t) => {
    const session = await debug(t, files, { framework });
    const paused = [];
    for (let stop = await session.stopOrEnd(); stop; stop = await session.stopOrEnd()) {
      const name = shortName(stop.failure.testId);
      paused.push(name);
      await session.resolve(stop, name === 'test_e' ? 'resume' : 'resumeAlike');
    }
    assert.deepEqual(paused, ['test_a', 'test_b', 'test_d', 'test_e', 'test_f', 'test_g']);
    const groups = [['test_a', 'test_c'], ['test_b'], ['test_d'], ['test_e', 'test_f'], ['test_g', 'test_h']];
    assert.deepEqual(groupsOf(session), groups);

    const plain = await debug(t, files, { framework, noDebug: true });
    assert.equal(await plain.end(), 1);
    assert.deepEqual(groupsOf(plain), groups);
    assert.deepEqual(session.outcomes, plain.outcomes);
  });
}

test('Resume all like this reaches other xdist workers, and ends with the run', async (t) => {
  const source = `
    import pytest, shop

    @pytest.mark.parametrize("item", range(8))
    def test_it(item): shop.price(item)
  `;
  const session = await debug(
    t,
    { 'shop.py': shop, 'test_it.py': source },
    { workers: 2, args: ['-pxdist'] },
  );
  await session.resolve(await session.stop(), 'resumeAlike');
  assert.equal(await session.end(), 1);
  assert.equal(new Set(session.failures.map(({ origin }) => origin.pid)).size, 2);
  assert.deepEqual(Object.values(session.outcomes), Array(8).fill('failed'));

  await session.request('restart');
  await session.stop();
});

test('a resumed background failure stands for its group in that test only', async (t) => {
  const source = `
    import shop, threading

    def in_threads(*items):
        for item in items:
            thread = threading.Thread(target=shop.price, args=[item])
            thread.start()
            thread.join()

    def test_first(): in_threads("cake", "pie", [], "bun")
    def test_second(): in_threads("cake", "pie")
  `;
  const session = await debug(t, { 'shop.py': shop, 'test_it.py': source });
  assert.deepEqual(
    (await session.runThrough()).map(
      ({ failure }) => `${shortName(failure.testId)} ${failure.exception.type}`,
    ),
    ['test_first KeyError', 'test_first TypeError', 'test_second KeyError'],
  );
  assert.equal(session.results.test_first?.failureIds.length, 4);
  assert.match(session.results.test_first.remarks.join(), /^The test did not handle 4 background exceptions/);
});

test('caught exceptions that are resumed as a group leave the uncaught one its pause', async (t) => {
  const source = `
    import shop

    def test_it():
        for item in range(3):
            try:
                shop.price(item)
            except KeyError:
                pass
        shop.price("cake")
  `;
  const session = await debug(t, { 'shop.py': shop, 'test_it.py': source }, { pauseOn: { caught: true } });
  await session.resolve(await session.stop(), 'resumeAlike');
  assert.equal((await session.runThrough()).length, 1);
  assert.deepEqual(
    session.failures.map(({ kind }) => kind),
    ['caught', 'error'],
  );
});

const skip = isWindows && 'the Windows stage has no pandas';

test("a compiled library's frame does not join the statements that call it", { skip }, async (t) => {
  const source = `
    import pandas as pd

    def test_a(): pd.testing.assert_series_equal(pd.Series([1.0]), pd.Series([2.0]))
    def test_b(): pd.testing.assert_series_equal(pd.Series([3.0]), pd.Series([4.0]))
  `;
  const session = await debug(t, { 'test_it.py': source }, { noDebug: true });
  await session.end();
  assert.ok(session.failures[0]?.exception.frames.some(({ path }) => path.endsWith('.pyx')));
  assert.deepEqual(groupsOf(session), [['test_a'], ['test_b']]);
});
