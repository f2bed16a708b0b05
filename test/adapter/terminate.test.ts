// Stop lets teardown run, and a second Stop kills.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import net from 'node:net';
import { test } from 'node:test';
import { needs } from '../support/machine';
import { cli, Project, python, testEnv } from '../support/project';
import { debug, type Session } from '../support/session';

const file = 'test_it.py';
const prelude = `
    import multiprocessing, os, signal, subprocess, sys, threading, time, unittest, pytest

    def note(text):
        with open("log", "a") as log:
            log.write(text + "\\n")

    def hang():
        os.write(2, b"hanging\\n")
        # A signal that comes just before a wait does not end that wait.
        while True:
            time.sleep(0.1)

    def fail():
        assert False
`;

const withFixtures = (body: string, teardown = 'pass') => `${prelude}
    @pytest.fixture(scope="session")
    def database():
        yield
        note("database")

    @pytest.fixture
    def table(database):
        yield
        ${teardown}
        note("table")

    def test_first():
        pass

    def test_second(table):
        ${body}
        note("went on")

    def test_third():
        note("next test")
`;

const hanging = (session: Session) => session.next('output', ({ output }) => output.includes('hanging'));
const logOf = (project: Project) =>
  existsSync(project.path('log')) ? project.read('log').trim().split(/\r?\n/) : [];

/** Gives what the tests have noted. */
async function terminate(session: Session): Promise<string[]> {
  await session.request('terminate');
  assert.equal(await session.end(), 2);
  assert.deepEqual(session.bodies('assertpoint/problem'), []);
  assert.doesNotMatch(session.output, /settrace|_assertpoint|pydevd/);
  return logOf(session.project);
}

for (const noDebug of [false, true]) {
  test(`a running test is torn down, and gets no verdict${noDebug ? ', in Run' : ''}`, async (t) => {
    const session = await debug(t, { [file]: withFixtures('hang()') }, { args: ['-s'], noDebug });
    await hanging(session);
    assert.deepEqual(await terminate(session), ['table', 'database']);
    assert.deepEqual(session.outcomes, { test_first: 'passed' });
  });
}

const pauses = {
  'its failure': 'assert False',
  'a failure in its thread': 'thread = threading.Thread(target=fail); thread.start(); thread.join(); hang()',
  'a failure in its worker':
    'worker = multiprocessing.Process(target=fail); worker.start(); worker.join(); hang()',
};
for (const [place, body] of Object.entries(pauses)) {
  test(`a test that is paused at ${place} is torn down`, async (t) => {
    const session = await debug(t, { [file]: withFixtures(body) });
    await session.stop();
    assert.deepEqual(await terminate(session), ['table', 'database']);
    assert.equal(session.outcomes.test_third, undefined);
  });
}

test('from a breakpoint no further line of the test runs, and teardown does not pause', async (t) => {
  const session = await debug(t, { [file]: withFixtures('pass', 'breakpoint()') }, {}, (client) =>
    client.setBreakpoints(file, { at: 'note("went on")' }, { at: 'note("database")' }),
  );
  await session.stop();
  assert.deepEqual(await terminate(session), ['table', 'database']);
  assert.deepEqual(session.outcomes, { test_first: 'passed' });
});

test('a teardown that has begun is not interrupted', async (t) => {
  const session = await debug(t, { [file]: withFixtures('pass') }, {}, (client) =>
    client.setBreakpoints(file, { at: 'note("table")' }),
  );
  await session.stop();
  assert.deepEqual(await terminate(session), ['went on', 'table', 'database']);
});

test('each of the workers tears down, paused or waiting for its pause', async (t) => {
  const source = `${prelude}
    @pytest.fixture
    def table():
        yield
        note("table")

    @pytest.mark.parametrize("n", range(2))
    def test_it(table, n):
        note("set up")
        while len(open("log").readlines()) < 2:
            time.sleep(0.01)
        assert False
  `;
  const session = await debug(t, { [file]: source }, { workers: 2, args: ['-p', 'xdist.plugin'] });
  await session.stop();
  assert.deepEqual(await terminate(session), ['set up', 'set up', 'table', 'table']);
});

for (const [framework, args] of [
  ['unittest', ['--catch']],
  ['pytest', ['-s']],
] as const) {
  test(`${framework} runs a TestCase's tearDown, cleanups and tearDownClass`, async (t) => {
    const source = `${prelude}
    class Case(unittest.TestCase):
        @classmethod
        def tearDownClass(cls):
            note("class")

        def tearDown(self):
            note("tearDown")

        def test_a(self):
            self.addCleanup(note, "cleanup")
            hang()

        def test_b(self):
            note("next test")
    `;
    const session = await debug(t, { [file]: source }, { framework, args });
    await hanging(session);
    assert.deepEqual(await terminate(session), ['tearDown', 'cleanup', 'class']);
    assert.deepEqual(session.outcomes, {});
  });
}

test("a program's finally blocks run, and no child outlives it", async (t) => {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const child = `import socket; socket.create_connection(('127.0.0.1', ${(server.address() as net.AddressInfo).port})).recv(1)`;
  const source = `${prelude}
    subprocess.Popen([sys.executable, "-c", "${child}"], start_new_session=True)
    try:
        hang()
    finally:
        note("finally")
  `;
  const connected = once(server, 'connection');
  const session = await debug(t, { 'main.py': source }, { program: 'main.py' });
  const [socket] = (await connected) as [net.Socket];
  const closed = new Promise((resolve) => socket.on('error', resolve).on('close', resolve).resume());
  await hanging(session);
  assert.deepEqual(await terminate(session), ['finally']);
  await closed;
});

test('a second Stop kills', async (t) => {
  const session = await debug(t, { [file]: withFixtures('assert False', 'hang()') }, { args: ['-s'] });
  await session.stop();
  const first = session.request('terminate');
  await hanging(session);
  assert.deepEqual(await terminate(session), []);
  await first;
  assert.doesNotMatch(session.output, /seconds after Stop/);
  assert.deepEqual(session.outcomes, { test_first: 'passed', test_second: 'failed' });
});

test('a teardown that does not end is killed, and the user is told', async (t) => {
  const session = await debug(t, { [file]: withFixtures('assert False', 'hang()') });
  await session.stop();
  await session.request('terminate');
  assert.equal(await session.end(), 2);
  assert.match(session.output, /Python was killed 5 seconds after Stop/);
});

test('Ctrl+C in assertpoint run lets teardown run', needs('signal to send'), async () => {
  const project = new Project({ [file]: withFixtures('hang()') });
  const run = spawn(process.execPath, [cli, 'run', '--python', python, '--', '-s'], {
    cwd: project.root,
    env: testEnv,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  run.stderr.on('data', (chunk: Buffer) => chunk.includes('hanging') && run.kill('SIGINT'));
  assert.deepEqual(await once(run, 'close'), [2, null]);
  assert.deepEqual(logOf(project), ['table', 'database']);
});
