// Assertpoint as an ordinary debugger.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug, type Session, type Stop } from '../support/session';

const file = 'test_it.py';
const files = {
  'shop.py': `
    def double(number):
        doubled = number * 2
        return doubled
  `,
  [file]: `
    import json
    from shop import double

    def test_it():
        total = 0
        for number in range(4):
            total += double(number)
        assert total == 0
        text = json.dumps(total)
        assert text == "12"
  `,
};

async function step(session: Session, stop: Stop, command: string): Promise<Stop> {
  await session.request(command, { threadId: stop.threadId });
  const next = await session.stop();
  assert.equal(next.body.reason, 'step');
  return next;
}

test('line, conditional and log breakpoints', async (t) => {
  const session = await debug(t, files, {}, async (client) => {
    await client.setBreakpoints(
      file,
      { at: 'total = 0' },
      { at: 'total +=', condition: 'number == 2' },
      { at: 'assert total' },
    );
    await client.setBreakpoints('shop.py', { at: 'return doubled', logMessage: 'doubled to {doubled}' });
  });
  const stops = await session.runThrough();
  assert.deepEqual(
    stops.map(({ body, at }) => `${body.reason}: ${at}`),
    [
      'breakpoint: total = 0',
      'breakpoint: total += double(number)',
      'breakpoint: assert total == 0',
      'exception: assert total == 0',
    ],
  );
  assert.deepEqual(
    session.output.match(/doubled to \d/g),
    [0, 2, 4, 6].map((n) => `doubled to ${n}`),
  );
});

test('stepping in, over and out, with completions', async (t) => {
  const session = await debug(t, files, {}, (client) =>
    client.setBreakpoints(file, { at: 'total +=', hitCondition: '1' }),
  );
  const inside = await step(session, await session.stop(), 'stepIn');
  assert.deepEqual(
    [inside.at, inside.frames.map((frame) => frame.name)],
    ['doubled = number * 2', ['double', 'test_it']],
  );
  const over = await step(session, inside, 'next');
  assert.equal(over.at, 'return doubled');
  const { targets } = await session.request('completions', {
    frameId: over.frames[0]!.id,
    text: 'doub',
    column: 5,
  });
  assert.ok(targets.some(({ label }: { label: string }) => label === 'doubled'));
  assert.equal((await step(session, over, 'stepOut')).frames[0]!.name, 'test_it');
});

test('a step at a failure skips it and stops on the next line, and a step onto a failure pauses', async (t) => {
  const session = await debug(t, files);
  const next = await step(session, await session.stop(), 'next');
  assert.equal(next.at, 'text = json.dumps(total)');
  const last = await step(session, next, 'stepIn');
  assert.equal(last.at, 'assert text == "12"', 'justMyCode steps over json');
  assert.doesNotMatch(session.output, /Frame skipped/);
  await session.evaluate(last, 'text = "changed"');
  await session.request('next', { threadId: last.threadId });
  assert.equal((await session.stop()).failure.comparison?.left, "'changed'");
});

test('without justMyCode, steps enter libraries', async (t) => {
  const session = await debug(t, files, { justMyCode: false });
  const failure = await session.stop();
  assert.ok(failure.frames.some((frame) => frame.name === 'pytest_pyfunc_call'));
  assert.deepEqual(
    failure.frames.filter((frame) => /dist.(runtime|debugpy)/.test(frame.source?.path ?? '')),
    [],
  );
  const inside = await step(session, await step(session, failure, 'next'), 'stepIn');
  assert.equal(inside.frames[0]!.name, 'dumps');
});

test('breakpoint() stops on the next line, and does nothing in Run', async (t) => {
  const source = 'def test_it():\n    for n in range(2):\n        breakpoint()\n        print(n)';
  const session = await debug(t, { [file]: source });
  assert.deepEqual(
    (await session.runThrough()).map(({ body, at }) => [body.reason, at]),
    Array(2).fill(['breakpoint', 'print(n)']),
  );
  assert.equal(await (await debug(t, { [file]: source }, { noDebug: true })).end(), 0);
});

const spinning = {
  [file]: `
    def test_it():
        spin = True
        print("spinning")
        while spin:
            count = len("x")
  `,
};

test('Pause stops a running test', async (t) => {
  const session = await debug(t, spinning, { args: ['-s'] });
  await session.next('output', ({ output }) => output.includes('spinning'));
  const { threads } = await session.request('threads');
  await session.request('pause', { threadId: threads[0].id });
  const stop = await session.stop();
  assert.deepEqual(
    [stop.body.reason, stop.threadId, stop.frames[0]!.name],
    ['pause', threads[0].id, 'test_it'],
  );
  assert.deepEqual((await session.request('threads')).threads, threads);
  await session.evaluate(stop, 'spin = False');
  await session.request('continue', { threadId: stop.threadId });
  assert.equal(await session.end(), 0);
});

test('Pause always stops on a line of the loop', async (t) => {
  const session = await debug(t, spinning, { args: ['-s'] });
  await session.next('output', ({ output }) => output.includes('spinning'));
  const [{ id: threadId }] = (await session.request('threads')).threads;
  for (let round = 0; round < 10; round++) {
    await session.request('pause', { threadId });
    assert.match((await session.stop()).at, /^(while spin|count =)/);
    await session.request('continue', { threadId });
  }
});

test('a breakpoint that is set during a run stops it', async (t) => {
  const session = await debug(t, spinning, { args: ['-s'] });
  await session.next('output', ({ output }) => output.includes('spinning'));
  const [breakpoint] = await session.setBreakpoints(file, { at: 'count =' });
  const stop = await session.stop();
  assert.deepEqual([stop.at, stop.body.hitBreakpointIds], ['count = len("x")', [breakpoint!.id]]);
});

test('after a pause nothing is traced any more', async (t) => {
  const session = await debug(t, {
    [file]: `
      import sys, threading

      def test_pause():
          assert False

      def test_untraced():
          assert (sys.gettrace(), threading.gettrace()) == (None, None)
          assert threading.enumerate() == [threading.main_thread()]
          if sys.version_info >= (3, 12):
              assert sys.monitoring.get_events(sys.monitoring.DEBUGGER_ID) == 0
    `,
  });
  assert.equal((await session.runThrough()).length, 1);
  assert.equal(session.outcomes.test_untraced, 'passed');
});

test('Restart runs the edited test in the same session', async (t) => {
  const session = await debug(t, files);
  const first = await session.stop();
  session.project.write(file, 'def test_it():\n    assert "edited" == ""');
  await session.request('restart');
  const second = await session.stop();
  assert.equal(second.at, 'assert "edited" == ""');
  assert.throws(() => process.kill(first.failure.origin.pid, 0), /ESRCH/);
  await session.resolve(second, 'resume');
  assert.equal(await session.end(), 1);
  assert.equal(session.bodies('terminated').length, 1);
});

test('a breakpoint stops in a thread and in a pool that start after it was set, and a step goes on there', async (t) => {
  const source = `
    import threading
    from concurrent.futures import ThreadPoolExecutor

    def work(n):
        double = n * 2
        return double

    def test_it():
        thread = threading.Thread(target=work, args=(1,))
        thread.start()
        thread.join()
        with ThreadPoolExecutor() as pool:
            assert pool.submit(work, 2).result() == 4
  `;
  const session = await debug(t, { 'test_it.py': source }, {}, (each) =>
    each.setBreakpoints('test_it.py', { at: 'double =' }),
  );
  for (const double of ['2', '4']) {
    await session.request('next', { threadId: (await session.stop()).threadId });
    const stop = await session.stop();
    assert.deepEqual([stop.at, await session.evaluate(stop, 'double')], ['return double', double]);
    await session.request('continue', { threadId: stop.threadId });
  }
  assert.equal(await session.end(), 0);
});
