// Steps from a failure, and pauses in application code.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { python } from '../support/project';
import { debug } from '../support/session';

const files = {
  'shop.py': 'def double(x):\n    y = x + x\n    return y + 1',
  'test_it.py': `
    import json, pytest, shop

    @pytest.mark.parametrize("x", [1, 2])
    def test_a(x):
        assert shop.double(json.loads(str(x))) == 2 * x
  `,
};

test("Step Into repeats the statement, and stops in its first call of the user's code", async (t) => {
  const session = await debug(t, files);
  const { threadId } = await session.stop();
  await session.request('stepIn', { threadId });
  const inside = await session.stop();
  assert.deepEqual([inside.body.reason, inside.at], ['step', 'y = x + x']);
  await session.request('next', { threadId });
  assert.equal((await session.stop()).at, 'return y + 1');
  await session.request('continue', { threadId });
  const cases = (await session.runThrough()).map(({ failure }) => failure.testId);
  assert.deepEqual(cases, ['test_it.py::test_a[1]', 'test_it.py::test_a[2]']);
});

test('Step Into a statement without calls pauses at the failure again', async (t) => {
  const session = await debug(t, { 'test_it.py': 'def test_a():\n    assert 1 == 2' });
  await session.request('stepIn', { threadId: (await session.stop()).threadId });
  assert.equal((await session.stop()).body.reason, 'exception');
});

for (const command of ['next', 'stepOut']) {
  test(`${command} out of a test does not stop in the next one`, async (t) => {
    const session = await debug(t, {
      'test_it.py': `
        import pytest

        @pytest.mark.parametrize("x", [1, 2])
        def test_a(x):
            y = x
            assert y == 2
      `,
    });
    await session.request(command, { threadId: (await session.stop()).threadId });
    await session.end();
  });
}

const hasMonitoring = execFileSync(python, ['-c', 'import sys; print(sys.version_info >= (3, 12))']).includes(
  'True',
);

test('a line that often raises on purpose still pauses before its clean-up for another class', async (t) => {
  const session = await debug(t, {
    'shop.py': `
      locks = []

      def price(prices, name):
          locks.append(name)
          try:
              return prices[name]
          except KeyError:
              return 0
          finally:
              locks.pop()
    `,
    'test_it.py': `
      from shop import locks, price

      def test_green():
          assert sum(price({}, name) for name in range(100)) == 0

      def test_red():
          price({}, "tea")
          price(None, "tea")
    `,
  });
  const stop = await session.stop();
  assert.equal(stop.failure.exception.type, 'TypeError');
  assert.equal(await session.evaluate(stop, 'len(locks)'), hasMonitoring ? '1' : '0');
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
});

test('checking an exception in application code is no part of the memory that a test measures', async (t) => {
  const filler = Array.from({ length: 3000 }, (_, n) => `def f${n}(x): return [x, ${n}]`).join('\n');
  const session = await debug(t, {
    'shop.py': `${filler}\ndef price(name):\n    try: return {}[name]\n    finally: pass`,
    'test_it.py': `
      import contextlib, tracemalloc
      from shop import price

      def test_green():
          tracemalloc.start()
          with contextlib.suppress(KeyError):
              price("tea")
          assert tracemalloc.get_traced_memory()[1] < 1_000_000

      def test_red():
          price("tea")
    `,
  });
  const stop = await session.stop();
  assert.equal(stop.failure.testId, 'test_it.py::test_red');
  assert.match(stop.failure.remarks.join(), /tracemalloc is measuring memory.*`price` has ended/);
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
});

test('an exception that was caught does not hide the next one, nor itself when it is raised again', async (t) => {
  const session = await debug(t, {
    'shop.py': `
      import json

      locks = []

      def load(text):
          locks.append(text)
          try:
              return json.loads(text)
          finally:
              locks.pop()

      def load_strictly(text):
          try:
              return load(text)
          except ValueError:
              if text:
                  raise

      def save(text):
          locks.append("save")
          try:
              load_strictly(text)
          finally:
              locks.pop()
    `,
    'test_it.py': `
      import pytest
      from shop import load, locks, save

      def test_next():
          with pytest.raises(ValueError):
              load("{")
          load("[")

      def test_again():
          save("[")
    `,
  });
  for (const held of ["['[']", "['save']"]) {
    const stop = await session.stop();
    const frame = stop.frames.findIndex(({ name }) => name.startsWith('test_'));
    assert.equal(await session.evaluate(stop, 'locks', frame), hasMonitoring ? held : '[]');
    await session.resolve(stop, 'resume');
  }
  assert.equal(await session.end(), 1);
});

test('only the exceptions of its own test can delay a pause, which then says so', async (t) => {
  const session = await debug(t, {
    'shop.py': `
      locks = []

      def price(name):
          locks.append(name)
          try:
              raise KeyError(name)
          except KeyError:
              locks.pop()
              raise
    `,
    'test_it.py': `
      import pytest
      from shop import locks, price

      @pytest.mark.parametrize("name", range(120))
      def test_green(name):
          with pytest.raises(KeyError):
              price(name)

      def test_red():
          price("tea")

      def test_red_after_many():
          for name in range(20):
              test_green(name)
          price("tea")
    `,
  });
  const first = await session.stop();
  assert.deepEqual([first.failure.testId, first.failure.remarks], ['test_it.py::test_red', []]);
  assert.equal(await session.evaluate(first, 'len(locks)'), hasMonitoring ? '1' : '0');
  await session.resolve(first, 'resume');
  const second = await session.stop();
  assert.equal(await session.evaluate(second, 'len(locks)'), '0');
  assert.equal(
    /Line 6 of `price` had more than 20 such exceptions/.test(second.failure.remarks.join()),
    hasMonitoring,
  );
  await session.resolve(second, 'resume');
  assert.equal(await session.end(), 1);
});

test('an error in application code pauses before its clean-ups, or says that they have run', async (t) => {
  const session = await debug(t, {
    'shop.py': `
      import unittest

      locks = []

      class Check(unittest.TestCase):
          def runTest(self):
              with self.subTest():
                  self.fail()

      def pay(order):
          locks.append(order)
          try:
              return order["pk"]
          finally:
              locks.pop()

      def lookup(name):
          with open(__file__):
              raise AttributeError(name)

      __getattr__ = lookup

      class Empty:
          def __iter__(self): return self
          def __next__(self): raise StopIteration

      def count():
          with open(__file__):
              for _ in Empty():
                  pass

      def pay_if_possible(order):
          try:
              return pay(order)
          except KeyError:
              return None
    `,
    'test_it.py': `
      import pytest, shop
      from shop import pay

      def test_green():
          shop.count()
          assert not shop.Check().run().wasSuccessful()
          assert shop.pay_if_possible({}) is None
          with pytest.raises(KeyError):
              shop.pay({})

      def test_red():
          assert shop.pay({"id": 7}) == 7
    `,
  });
  const stop = await session.stop();
  assert.equal(await session.evaluate(stop, 'len(locks)'), hasMonitoring ? '1' : '0');
  const ended = stop.frames.filter(({ source }) => source?.name?.endsWith('(ended)')).map(({ name }) => name);
  assert.deepEqual([stop.at, ended], ['return order["pk"]', hasMonitoring ? [] : ['pay']]);
  assert.deepEqual(stop.failure.raisedAt?.values, [{ name: 'order', value: "{'id': 7}" }]);
  assert.equal(stop.failure.statement?.source.trim(), 'assert shop.pay({"id": 7}) == 7');
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
});
