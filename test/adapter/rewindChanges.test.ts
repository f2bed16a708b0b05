// Go to Last Change names the right line, or a stretch, or says that it does not know.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { callsAt, lastChange, move } from '../support/rewinding';
import { debug } from '../support/session';

const app = `
  from dataclasses import dataclass

  LIMIT = 1
  OTHER = 2

  @dataclass
  class Order:
      lines: list

      def view(self):
          return self.lines

  def warm_up(rounds):
      total = 0
      for n in range(rounds):
          total += n

  def report(order):
      return 1

  def fill(order):
      order.view().append(7)
      report(order)

  def stamp(data, index):
      data[index] = 1

  def set_limit():
      global LIMIT
      LIMIT = 5

  def other():
      return OTHER

  def build(n):
      return Order([n])

  def scrap():
      rest = [0]
      return rest[0]

  def collect():
      found = []
      found.append("a")
      found.append("b")
      return found
`;

test('changes through getters, in native arrays, of long strings and of globals', async (t) => {
  const body = `
    import app, array, io

    def test_it():
        app.warm_up(3000)
        order = app.Order([])
        app.fill(order)
        small, large = bytearray(2), bytearray(50_000)
        numbers = array.array("i", [0] * 500)
        app.stamp(small, 0)
        large[40_000] = 1
        numbers[400] = 1
        text = "x" * 5000 + "a"
        text = text[:-1] + "b"
        app.set_limit()
        app.other()
        for n in range(100):
            made = app.build(n)
        copied = [app.scrap()]
        found = app.collect()
        stream, long = io.StringIO(), [0] * 1000
        stream.write("a")
        long[500] = 1
        done = True
        assert not done
  `;
  const session = await debug(t, { 'app.py': app, 'test_it.py': body }, { record: 'always' });
  const failure = await session.stop();
  const calls = await callsAt(session, failure);
  const [, report] = await callsAt(session, failure, calls[1]);
  assert.deepEqual(report?.arguments, { order: 'Order(lines=[7])' });
  assert.deepEqual(
    calls.filter(({ name }) => name === 'build').map(({ returned }) => returned),
    Array.from({ length: 100 }, (_, n) => `Order(lines=[${n}])`),
  );

  for (const [expression, line] of Object.entries({
    'order.lines': 'order.view().append(7)',
    small: 'data[index] = 1',
    large: 'large[40_000] = 1',
    numbers: 'numbers[400] = 1',
    text: 'text = text[:-1] + "b"',
    'app.LIMIT': 'LIMIT = 5',
    made: 'made = app.build(n)',
    'made.lines[0]': 'return Order([n])',
    'copied[0]': 'copied = [app.scrap()]',
    'found[0]': 'found.append("a")',
  })) {
    const stop = await lastChange(session, failure, expression);
    assert.equal(stop.at, line, expression);
    if (!expression.endsWith('[0]')) assert.equal(stop.body.description, 'In the past', expression);
    if (expression.startsWith('made')) assert.equal(await session.evaluate(stop, 'n'), '99');
    failure.frames = (await move(session, stop, 'continue')).frames;
  }
  await assert.rejects(
    lastChange(session, failure, 'app.OTHER'),
    /has not changed since it was first recorded/,
  );
  for (const hidden of ['stream', 'long'])
    await assert.rejects(
      lastChange(session, failure, hidden),
      /is not known, since not all of it was recorded/,
    );
});

test('a change by another thread, or in a part that was not checked, has a stretch', async (t) => {
  const body = `
    import threading

    def poke(holder):
        next(reversed(holder)).append(1)

    def test_it():
        shared, go, done = [], threading.Event(), threading.Event()
        def work():
            go.wait()
            shared.append(1); done.set(); end.wait()
        end = threading.Event()
        threading.Thread(target=work).start()
        go.set(); done.wait()
        rows = [[[n] for n in range(99)] for _ in range(60)]
        for _ in range(3):
            poke(rows[-1])
        target = rows[-1][-1]
        end.set()
        assert not shared
  `;
  const session = await debug(t, { 'test_it.py': body }, { record: 'always' });
  const failure = await session.stop();
  for (const expression of ['shared', 'target[1]']) {
    const stop = await lastChange(session, failure, expression);
    assert.equal(stop.body.description, 'In the past, the exact line is not known', expression);
    failure.frames = (await move(session, stop, 'continue')).frames;
  }
  assert.match(session.output, /shared last changed .*, by a line that is not known/);
  assert.match(session.output, /target\[1\] was first seen after test_it.py:17/);
});
