// How `assertpoint run` ends early. Windows has no way to send a process Ctrl+C from a test.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { test, type TestContext } from 'node:test';
import { teardownSeconds } from '../../src/runner/process/teardown';
import { cli, Project, python, testEnv } from '../support/project';

/** Runs a test that prints on both streams until it is interrupted. */
function start(t: TestContext, teardown: string) {
  const project = new Project({
    'test_it.py': `
      import os, sys, threading, time, pytest

      @pytest.fixture
      def resource():
          open("pid", "w").write(str(os.getpid()))
          yield
          print("tearing down")
          print("tearing down", file=sys.stderr)
          ${teardown}
          open("torn down", "w").close()

      def test_it(resource):
          while True:
              print("running")
              print("running", file=sys.stderr)
              time.sleep(0.02)
    `,
  });
  const args = [cli, 'run', '--python', python, '--', '-s'];
  const command = spawn(process.execPath, args, { cwd: project.root, env: testEnv });
  t.after(() => command.kill('SIGKILL'));
  const exited = once(command, 'close');
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    command[name].on('data', (chunk: Buffer) => (printed[name] += String(chunk)));
  return {
    command,
    printed,
    async shows(name: keyof typeof printed, text: string) {
      const signal = AbortSignal.timeout(60_000);
      while (!printed[name].includes(text)) await once(command[name], 'data', { signal });
    },
    /** Checks that Python has gone too. */
    async end() {
      const [code] = await exited;
      assert.throws(() => process.kill(Number(project.read('pid')), 0));
      return { code, isTornDown: existsSync(project.path('torn down')) };
    },
  };
}

test('Ctrl+C waits for a teardown that Stop would cut off, also if it closes the pipe', async (t) => {
  const run = start(t, `time.sleep(${teardownSeconds + 1}); print("nobody reads this")`);
  await run.shows('stdout', 'running');
  run.command.kill('SIGINT');
  await run.shows('stderr', 'Press Ctrl+C again');
  run.command.stdout.destroy();
  assert.deepEqual(await run.end(), { code: 2, isTornDown: true });
});

test('a second Ctrl+C ends the teardown', async (t) => {
  const run = start(t, 'threading.Event().wait()');
  await run.shows('stdout', 'running');
  run.command.kill('SIGINT');
  await run.shows('stdout', 'tearing down');
  run.command.kill('SIGINT');
  assert.deepEqual(await run.end(), { code: 2, isTornDown: false });
});

for (const closed of [['stdout'], ['stderr'], ['stdout', 'stderr']] as const) {
  test(`when the reader of ${closed.join(' and ')} leaves, the run ends in order`, async (t) => {
    const run = start(t, 'pass');
    await run.shows('stdout', 'running');
    for (const name of closed) run.command[name].destroy();
    assert.deepEqual(await run.end(), { code: 2, isTornDown: true });
    assert.doesNotMatch(run.printed.stderr, /EPIPE/);
  });
}

test('--help into a closed pipe does not crash', async () => {
  const command = spawn(process.execPath, [cli, 'run', '--help']);
  command.stdout.destroy();
  assert.deepEqual(await once(command, 'exit'), [0, null]);
});
