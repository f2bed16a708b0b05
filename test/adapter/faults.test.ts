// Whatever goes wrong: results so far are kept, the user is told, and no process is left.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import net from 'node:net';
import { test, type TestContext } from 'node:test';
import { isWindows, needs } from '../support/machine';
import { Project } from '../support/project';
import { debug, Session } from '../support/session';

const file = 'test_it.py';

/** Each process of the test holds a connection to this server, which closes when the process ends. */
async function watchProcesses(t: TestContext) {
  const ends: Promise<unknown>[] = [];
  const server = net.createServer((socket) =>
    ends.push(
      new Promise((end) =>
        socket
          .on('error', () => 0)
          .on('close', end)
          .resume(),
      ),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const hold = `import socket; held = socket.create_connection(('127.0.0.1', ${(server.address() as net.AddressInfo).port}))`;
  const source = (ending: string) => `
    import os, subprocess, sys, threading
    ${hold}

    def test_first():
        pass

    def test_second():
        child = "${hold}; print(flush=True); __import__('threading').Event().wait()"
        for own_session in (False, True):
            subprocess.Popen([sys.executable, "-c", child], stdout=subprocess.PIPE, start_new_session=own_session).stdout.readline()
        os.write(1, f"running in {os.getpid()}\\n".encode())
        ${ending}
  `;
  const allEnded = async () => {
    while (ends.length < 3) await once(server, 'connection');
    await Promise.all(ends);
  };
  return { source, allEnded };
}

const moments = { 'in a test that never ends': 'threading.Event().wait()', 'in a pause': 'assert False' };

for (const [moment, ending] of Object.entries(moments)) {
  const reach = async (t: TestContext) => {
    const { source, allEnded } = await watchProcesses(t);
    const session = await debug(t, { [file]: source(ending) }, { args: ['-s'] });
    const { body } = await session.next('output', ({ output }) => output.includes('running in'));
    if (moment === 'in a pause') await session.stop();
    return { session, allEnded, pid: Number(/running in (\d+)/.exec(body.output)![1]) };
  };

  test(`Stop ${moment}`, async (t) => {
    const { session, allEnded } = await reach(t);
    await session.request('disconnect');
    await allEnded();
    assert.equal(session.outcomes.test_first, 'passed');
    assert.equal(session.outcomes.test_second, moment === 'in a pause' ? 'failed' : undefined);
  });

  test(`the editor closes ${moment}`, async (t) => {
    const { session, allEnded } = await reach(t);
    session.adapter.stdin.end();
    await allEnded();
    assert.equal(session.outcomes.test_first, 'passed');
  });

  test(`the adapter is killed ${moment}`, async (t) => {
    const { session, allEnded } = await reach(t);
    session.adapter.kill('SIGKILL');
    await allEnded();
    assert.equal(session.outcomes.test_first, 'passed');
  });

  test(`the test process is killed ${moment}`, async (t) => {
    const { session, allEnded, pid } = await reach(t);
    process.kill(pid, 'SIGKILL');
    assert.equal(await session.end(), 1);
    await allEnded();
    assert.deepEqual(session.outcomes, { test_first: 'passed', test_second: 'errored' });
    assert.match(
      session.results.test_second!.report!,
      isWindows ? /exited with code 1/ : /killed by SIGKILL/,
    );
  });
}

test('a worker is killed in its pause, and the run goes on', async (t) => {
  const source = `
    import multiprocessing
    def work(): assert False
    def test_first():
        worker = multiprocessing.Process(target=work)
        worker.start()
        worker.join()
    def test_second(): assert False
  `;
  const session = await debug(t, { [file]: source });
  const inWorker = await session.stop();
  process.kill(inWorker.failure.origin.pid, 'SIGKILL');
  assert.deepEqual(
    (await session.runThrough()).map(({ at }) => at),
    ['def test_second(): assert False'],
  );
  assert.deepEqual(session.outcomes, { test_first: 'failed', test_second: 'failed' });
});

test('Stop and Restart at any moment', async (t) => {
  for (const event of [
    'initialized',
    'assertpoint/environment',
    'assertpoint/started',
    'assertpoint/failure',
  ]) {
    const session = await debug(t, { [file]: 'def test_it():\n    assert False' });
    if (event !== 'initialized') await session.next(event);
    await session.request('restart');
    await session.next('assertpoint/started');
    await session.request('terminate');
    await session.next('terminated');
    assert.deepEqual(
      [session.bodies('exited').length, session.bodies('assertpoint/problem')],
      [1, []],
      event,
    );
    assert.doesNotMatch(session.output, /could not/);
  }
});

for (const [how, told] of [
  isWindows
    ? (['ctypes.windll.kernel32.ExitProcess(0xC0000005)', /crashed with status 0xC0000005/] as const)
    : (['ctypes.string_at(0)', /killed by SIGSEGV/] as const),
  ['os._exit(3)', /exited with code 3/],
  ['os._exit(0)', /exited with code 0/],
] as const) {
  test(`${how} marks its test errored`, async (t) => {
    const session = await debug(t, {
      [file]: `import ctypes, os\ndef test_a(): pass\ndef test_b(): ${how}\ndef test_c(): pass`,
    });
    assert.equal(await session.end(), 1);
    assert.deepEqual(session.outcomes, { test_a: 'passed', test_b: 'errored' });
    assert.match(session.results.test_b!.report!, told);
    assert.match(
      session.bodies('assertpoint/problem')[0].message,
      /during test_it.py::test_b. The tests after it did not run/,
    );
  });
}

test('a test closes its descriptors, changes directory or reads stdin, before and after a pause', async (t) => {
  const source = `
    import os, sys, unittest

    class Rough(unittest.TestCase):
        def close(self):
            os.closerange(3, 256)
            Rough.reused = [open(os.devnull) for _ in range(8)]

        def test_a(self):
            self.close()
            os.chdir("/")
            self.assertEqual(sys.stdin.read(), "x")

        def test_b(self):
            self.close()
            self.assertEqual(1, 2)
  `;
  const session = await debug(t, { [file]: source }, { framework: 'unittest' });
  const stops = await session.runThrough();
  assert.deepEqual(
    stops.map(({ failure }) => failure.comparison?.left),
    ["''", '1'],
  );
  assert.deepEqual(session.outcomes, { test_a: 'failed', test_b: 'failed' });
});

test('100 MB of output is cut, and the summary is kept', async (t) => {
  const source = 'def test_it():\n    for _ in range(100): print("x" * 1_000_000)\n    assert False';
  const session = await debug(t, { [file]: source });
  assert.equal((await session.runThrough()).length, 1);
  assert.ok(session.output.length < 10_000_000);
  assert.match(session.output.slice(-70_000), /The middle is left out[^]*1 failed/);
  assert.match(session.results.test_it!.output[0]!.text, /\[cut: [\d,]+ more bytes\]$/);
});

test(
  'a cache that cannot be made, or is full, only costs time; two runs can share one',
  needs('resource limits'),
  async (t) => {
    const project = new Project({ [file]: 'def test_it():\n    assert False', blocker: '' });
    const pausesWith = async (cache: string) => {
      const session = await new Session(t, project).launch({
        env: { ASSERTPOINT_CACHE_DIR: project.path(cache) },
      });
      return (await session.runThrough()).map(({ failure }) => failure.live);
    };
    assert.deepEqual(await Promise.all(['shared', 'shared', 'blocker/cache'].map(pausesWith)), [
      [true],
      [true],
      [true],
    ]);
    assert.deepEqual(
      readdirSync(project.path('shared')).filter((name) => name.includes('.')),
      [],
    );

    // As on a full disk, every write to a file fails.
    mkdirSync(project.path('full'));
    project.write('conftest.py', 'import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))');
    const full = await new Session(t, project).launch({
      tests: [file],
      args: ['-s', '-pno:cacheprovider'],
      env: { ASSERTPOINT_CACHE_DIR: project.path('full') },
    });
    assert.equal((await full.stop()).failure.live, true);
    const sizes = readdirSync(project.path('full')).map(
      (name) => statSync(project.path(`full/${name}`)).size,
    );
    assert.ok(sizes.length > 0 && !sizes.includes(0), 'only what was written before the disk filled');
  },
);

test('a connection without the token, or with a malformed or oversized message, is dropped', async (t) => {
  const source = `
    import sys
    def test_a():
        address = sys.modules["_assertpoint.base.messaging.channel"].channel.address
        assert False
    def test_b(): pass
  `;
  const session = await debug(t, { [file]: source });
  const stop = await session.stop();
  const [port, token] = (await session.evaluate(stop, 'address')).slice(1, -1).split(':');
  const hello = (offered = token) =>
    `${JSON.stringify({ token: offered, pid: 0, name: null, root: false })}\n`;
  const forged = `${JSON.stringify({ type: 'problem', message: 'forged' })}\n`;
  for (const data of [
    hello('wrong') + forged,
    forged,
    'x'.repeat(5000),
    `${hello()}{"type": 5}\n${forged}`,
    `${hello()}{\n`,
    hello() + 'x'.repeat(17_000_000),
  ]) {
    const socket = net
      .connect(Number(port), '127.0.0.1')
      .on('error', () => undefined)
      .resume();
    socket.write(data);
    await new Promise((resolve) => socket.on('close', resolve));
  }
  await session.resolve(stop, 'resume');
  await session.next('terminated');
  assert.deepEqual(
    [session.outcomes, session.bodies('assertpoint/problem')],
    [{ test_a: 'failed', test_b: 'passed' }, []],
  );
  assert.match(session.output, /dropped a connection.*longer than 16777216 bytes/);
});
