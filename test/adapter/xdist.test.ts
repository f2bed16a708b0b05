// Parallel runs on pytest-xdist.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { isWindows } from '../support/machine';
import { Project, python, testEnv } from '../support/project';
import { debug, Session } from '../support/session';

const xdist = ['-p', 'xdist.plugin'];
const files = {
  'test_it.py': `
    import os, threading, pytest

    @pytest.mark.parametrize("n", range(2))
    def test_red(n):
        worker = os.environ.get("PYTEST_XDIST_WORKER")
        assert n < 0
        print("went on in", worker)

    @pytest.mark.xdist_group("db")
    def test_grouped():
        pass

    def test_thread():
        thread = threading.Thread(target=lambda: 1 / 0)
        thread.start()
        thread.join()
  `,
};
const outcomes = {
  'test_red[0]': 'failed',
  'test_red[1]': 'failed',
  test_grouped: 'passed',
  test_thread: 'failed',
};

test('workers: results, output and live pauses come from each worker, under the tests’ own ids', async (t) => {
  const session = await debug(t, files, { workers: 2, args: [...xdist, '--dist=loadgroup'] });
  for (let stop = await session.stopOrEnd(); stop; stop = await session.stopOrEnd()) {
    assert.match(stop.failure.origin.process!, /^gw[01]$/);
    await session.resolve(stop, stop.failure.live ? 'skip' : 'resume');
  }
  assert.equal(session.bodies('stopped').length, 3);
  assert.deepEqual(session.outcomes, outcomes);
  assert.match(session.results['test_red[1]']!.output[0]!.text, /went on in gw/);
  assert.match(session.output, /3 failed, 1 passed/);
});

test('the project’s own -n works, but one test starts no workers', async (t) => {
  const project = { ...files, 'pytest.ini': `[pytest]\naddopts = ${xdist.join(' ')} -n 2` };
  const all = await debug(t, project, { noDebug: true, exclude: ['test_it.py::test_thread'] });
  assert.equal(await all.end(), 1);
  assert.deepEqual([Object.keys(all.outcomes).length, all.output.includes('2 workers')], [3, true]);

  const one = await debug(t, project, { tests: ['test_it.py::test_red[1]'] });
  assert.equal(await one.evaluate(await one.stop(), 'worker is None'), 'True');
});

test('a worker that dies marks its test errored, and the rest run', async (t) => {
  const source =
    'import os\ndef test_dies():\n    os.kill(os.getpid(), 9)\ndef test_a(): pass\ndef test_b(): pass';
  const session = await debug(t, { 'test_it.py': source }, { workers: 2, args: xdist });
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { test_dies: 'errored', test_a: 'passed', test_b: 'passed' });
  assert.match(session.results.test_dies!.report!, isWindows ? /exited with code 9/ : /killed by SIGKILL/);
});

test('without xdist, workers says what is missing and runs the tests one by one', async (t) => {
  const session = await debug(t, files, { workers: 2, noDebug: true });
  await session.end();
  assert.match(session.output, /"workers" needs pytest-xdist.*pip install pytest-xdist/);
  assert.deepEqual(session.outcomes, outcomes);
});

test('a socket worker pauses, and leaves its server clean for the next run', async (t) => {
  const project = new Project(files);
  const serve = ['-u', '-m', 'execnet.script.socketserver', '127.0.0.1:0'];
  const server = spawn(python, serve, {
    cwd: project.root,
    env: testEnv,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  t.after(() => server.kill());
  let printed = '';
  while (!/'127.0.0.1', \d+\)/.test(printed)) printed += String((await once(server.stdout, 'data'))[0]);

  const args = [
    ...xdist,
    '-d',
    '--tx',
    `socket=127.0.0.1:${/'127.0.0.1', (\d+)/.exec(printed)![1]}//chdir=${project.root}`,
  ];
  const tests = ['test_it.py::test_red[0]', 'test_it.py::test_thread'];
  for (const outcome of ['failed', 'passed']) {
    const session = await new Session(t, project).launch({ args, tests });
    const stops = await session.runThrough();
    assert.deepEqual(session.outcomes, { 'test_red[0]': outcome, test_thread: 'failed' }, session.output);
    assert.equal(stops.length, outcome === 'failed' ? 2 : 1);
    project.write('test_it.py', files['test_it.py'].replace('n < 0', 'n <= 0'));
  }
});
