// `program`: a plain script, with the same pauses and capture.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug } from '../support/session';

const program = 'main.py';

test('an exception in any thread stops all threads, in the one that raised', async (t) => {
  const source = `
    import sys, threading

    ticks = 0

    def work(argument):
        raise ValueError(argument)

    worker = threading.Thread(target=work, args=sys.argv[1:], name="worker")
    worker.start()
    while worker.is_alive():
        ticks += 1
    print(__name__, "ends")
  `;
  const session = await debug(t, { [program]: source }, { program, args: ['given'] });
  const stop = await session.stop();
  assert.deepEqual(
    [stop.failure.testId, stop.failure.origin.thread, stop.body.allThreadsStopped],
    [null, 'worker', true],
  );
  const { threads } = await session.request('threads');
  const main = threads.find(({ name }: { name: string }) => name === 'MainThread');
  assert.equal((await session.request('stackTrace', { threadId: main.id })).stackFrames[0].name, '<module>');
  assert.equal(await session.evaluate(stop, 'ticks'), await session.evaluate(stop, 'ticks'));
  assert.deepEqual(stop.failure.actions, ['resume', 'skip', 'skipAlways', 'resumeAlike']);
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
  assert.match(session.output, /ValueError: given[^]*__main__ ends/);
});

test('the script’s own traceback and exit code are kept, and a spawned worker pauses live', async (t) => {
  const source = `
    import multiprocessing, sys

    def work():
        assert False

    if __name__ == "__main__":
        worker = multiprocessing.get_context("spawn").Process(target=work)
        worker.start()
        worker.join()
        sys.exit(int(sys.argv[1]) + worker.exitcode)
  `;
  const exiting = await debug(t, { [program]: source }, { program, args: ['6'] });
  assert.deepEqual(
    (await exiting.runThrough()).map(({ at, failure }) => [at, failure.live]),
    [['assert False', true]],
  );
  assert.equal(exiting.bodies('exited')[0].exitCode, 7);

  const failing = await debug(t, { [program]: 'int("x")' }, { program });
  assert.equal((await failing.runThrough()).length, 1);
  assert.match(failing.output, /^Traceback.*\n {2}File ".*main.py", line 1[^]*ValueError/);
});

test('Ctrl+C stays Ctrl+C', async (t) => {
  const session = await debug(
    t,
    { [program]: 'import signal\nsignal.raise_signal(signal.SIGINT)' },
    { program },
  );
  assert.equal(await session.end(), 130);
  assert.match(session.output, /KeyboardInterrupt/);
  assert.doesNotMatch(session.output, /_assertpoint/);
});
