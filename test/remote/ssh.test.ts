// Runs over a real OpenSSH server: as a launcher, and for xdist's workers.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { frameworkProjects } from '../support/editing';
import { Project, python } from '../support/project';
import { Session } from '../support/session';
import { leavingChildren, whenAllLetGo } from './support/holders';
import { Isolated, remoteRoot } from './support/isolation';
import { startSshd } from './support/sshd';

let sshd: Awaited<ReturnType<typeof startSshd>>;
before(async () => (sshd = await startSshd()));
after(() => sshd.stop());

const ssh = (...words: string[]) => ['ssh', '-F', sshd.config, ...words];

test('an edit reaches a host that has a copy of its own, and the user learns that the copy is old', async (t) => {
  const { files } = frameworkProjects.pytest;
  const [project, copy] = [new Project(files), new Project(files, 'the "other" copy')];
  const pathMappings = [{ localRoot: project.root, remoteRoot: copy.root }];
  const session = await new Session(t, project).launch({ launcher: ssh('build'), pathMappings });
  const stop = await session.stop();
  assert.equal(stop.frames[0]!.source!.path, project.path('shop.py'));
  project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'restartTest');
  assert.equal(await session.end(), 0);
  assert.match(session.output, /Authorised use only[^]*copy of shop\.py is still the old one/);
  assert.equal(copy.read('log').match(/shared up/g)?.length, 1);
});

test('spaces and quotes survive a launcher with a shell, and one without', async (t) => {
  const project = new Project({ 'show.py': 'import sys\nprint("got", "|".join(sys.argv[1:]))' });
  const environment = project.path("Ada's env");
  symlinkSync(path.dirname(path.dirname(python)), environment);
  const args = ['two words', `"it's"`, '$HOME; `x`'];
  for (const launcher of [ssh('build'), ['env'], ['sh', '-c', 'eval "$*"', 'sh']]) {
    const attributes = { launcher, python: `${environment}/bin/python`, program: 'show.py', args };
    const session = await new Session(t, project).launch(attributes);
    assert.equal(await session.end(), 0, session.output);
    assert.ok(session.output.includes(`got ${args.join('|')}\n`), session.output);
  }
});

test('a terminal, a refused key and a missing project each get their remedy', async (t) => {
  const project = new Project({ 'test_it.py': '' });
  const elsewhere = ssh(
    'build',
    ...new Isolated(new Project({}).root).launcher,
    'unshare',
    '--mount',
    'sh',
    '-c',
    `'mount -t tmpfs none ${path.dirname(project.root)}; exec "$@"'`,
    'sh',
  );
  for (const [launcher, message] of [
    [ssh('-tt', 'build'), /gives Python a terminal.*-T/],
    [ssh('locked'), /code 255.*Use a key or an agent[^]*Permission denied/],
    [elsewhere, /does not hold the files of.*"pathMappings"/],
  ] as const) {
    const session = await new Session(t, project).launch({
      launcher,
      python: launcher === elsewhere ? 'python' : python,
    });
    assert.equal(await session.end(), 4);
    assert.match(session.bodies('assertpoint/problem')[0].message, message);
  }
});

test('a lost connection keeps the results so far, says so, and leaves nothing on the host', async (t) => {
  const project = new Project({ 'test_it.py': leavingChildren });
  const ended = whenAllLetGo(project);
  const session = await new Session(t, project).launch({ launcher: ssh('build') });
  await session.stop();
  process.kill(Number(execFileSync('pgrep', ['-P', String(session.adapter.pid), '-x', 'ssh'])), 'SIGKILL');
  await Promise.all([ended, session.end()]);
  assert.deepEqual(session.outcomes, { test_first: 'passed', test_second: 'errored' });
  assert.match(
    session.output,
    /connection through the launcher was lost \(it was killed by SIGKILL.*results so far stand/,
  );
});

/** Each has process ids of its own, and so the same ones as the other. */
function workerOn(project: Project, chdir: string, ownPids = true, start = 'exec env -i'): string[] {
  const { side, launcher } = new Isolated(project.root, { ownPids });
  side.replace('enter.sh', 'exec env -i', start);
  side.write('python', `#!/bin/sh\nexec ${launcher.join(' ')} python "$@"`);
  chmodSync(side.path('python'), 0o755);
  return ['--tx', `ssh=build//ssh_config=${sshd.config}//python=${side.path('python')}//chdir=${chdir}`];
}

const onWorkers = {
  'pytest.ini': '[pytest]\naddopts = -p xdist.plugin',
  'shop.py': 'def number(order):\n    return order["pk"]',
  'test_it.py': `
    import threading, pytest, shop

    @pytest.mark.parametrize("n", range(2))
    def test_red(n):
        assert n < 0

    def test_thread():
        thread = threading.Thread(target=lambda: 1 / 0)
        thread.start()
        thread.join()

    def test_number():
        assert shop.number({"id": 7}) == 7
  `,
};

test('two remote workers each pause, and a lost thread exception fails its test', async (t) => {
  const project = new Project(onWorkers);
  const args = ['-d', ...workerOn(project, remoteRoot), ...workerOn(project, remoteRoot)];
  const exclude = ['test_it.py::test_number'];
  const session = await new Session(t, project).launch({ args, exclude, justMyCode: false });
  const workers = new Set<unknown>();
  for (let stop = await session.stopOrEnd(); stop; stop = await session.stopOrEnd()) {
    assert.equal(stop.frames[0]!.source!.path, project.path('test_it.py'));
    assert.equal(await session.evaluate(stop, '__file__'), `'${remoteRoot}/test_it.py'`);
    workers.add(stop.failure.origin.process);
    await session.resolve(stop, 'resume');
  }
  assert.deepEqual([...workers].sort(), ['gw0', 'gw1']);
  assert.equal(new Set(session.failures.map(({ id }) => id)).size, 3);
  assert.deepEqual(session.outcomes, {
    'test_red[0]': 'failed',
    'test_red[1]': 'failed',
    test_thread: 'failed',
  });
  assert.match(session.output, /3 failed/);
});

test('a worker that xdist copies the project to takes an edit, and keeps pytest a library', async (t) => {
  const project = new Project(onWorkers);
  const args = ['-d', '--rsyncdir=.', ...workerOn(new Project({}), '/mnt/home/work')];
  const session = await new Session(t, project).launch({ args, tests: ['test_it.py::test_number'] });
  const stop = await session.stop();
  assert.deepEqual(
    stop.failure.exception.frames.filter(({ library }) => !library).map((frame) => frame.path),
    [project.path('test_it.py'), project.path('shop.py')],
  );
  project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
  assert.deepEqual(
    Object.values(session.results).map(({ testId }) => testId),
    ['test_it.py::test_number'],
  );
});

test('ending the session ends a remote worker and its children', async (t) => {
  const project = new Project({ ...onWorkers, 'test_it.py': leavingChildren.replace(/.*setsid.*\n/, '') });
  const ended = whenAllLetGo(project);
  const session = await new Session(t, project).launch({
    args: ['-d', ...workerOn(project, remoteRoot, false)],
  });
  await session.stop();
  await Promise.all([session.request('disconnect'), ended]);
});

test('a process id of a worker’s host never ends a process here', async (t) => {
  const bystander = spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
  const ended = once(bystander, 'exit');
  t.after(() => bystander.kill());
  const project = new Project({
    ...onWorkers,
    'test_it.py': `
      import sys

      def test_a():
          sys.modules["_assertpoint.base.messaging.channel"].channel.send({"type": "detached", "pid": ${bystander.pid}})
          assert False
    `,
  });
  const session = await new Session(t, project).launch({ args: ['-d', ...workerOn(project, remoteRoot)] });
  await session.stop();
  await session.request('disconnect');
  bystander.kill('SIGTERM');
  assert.deepEqual(await ended, [null, 'SIGTERM']);
});

test('a remote worker that dies marks its test errored, and another runs the rest', async (t) => {
  const source = 'import os\ndef test_dies():\n    os._exit(1)\ndef test_a(): pass';
  const project = new Project({ ...onWorkers, 'test_it.py': source });
  const args = ['-d', '--max-worker-restart=1', ...workerOn(project, remoteRoot)];
  const session = await new Session(t, project).launch({ args });
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { test_dies: 'errored', test_a: 'passed' });
});

test('a host that cannot take the runtime still gives results, and says what it lacks', async (t) => {
  const project = new Project(onWorkers);
  const readOnly =
    'mount -o remount,bind,ro /mnt/home; mount -t tmpfs -o ro none /dev/shm; exec env -i TMPDIR=/mnt/home';
  const args = ['-d', ...workerOn(project, remoteRoot, true, readOnly)];
  const session = await new Session(t, project).launch({ args, tests: ['test_it.py::test_number'] });
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { test_number: 'failed' });
  assert.match(session.output, /gw0 gives no pauses.*No folder is writable there/);
});
