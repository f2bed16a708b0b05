// Runs through a launcher whose side has no network, and none of our files.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import type { FileCoverage } from '../../src/protocol/coverage';
import { frameworkProjects } from '../support/editing';
import { cli, Project, python, testEnv, type Files } from '../support/project';
import { Session } from '../support/session';
import { leavingChildren, whenAllLetGo } from './support/holders';
import { Isolated, remoteRoot } from './support/isolation';

function isolate(t: TestContext, files: Files) {
  const project = new Project(files);
  const other = new Isolated(project.root);
  const start = (attributes: object = {}, configure?: Parameters<Session['launch']>[1]) =>
    new Session(t, project).launch({ ...other.attributes, ...attributes }, configure);
  return { project, side: other.side, start };
}

for (const [name, { files, attributes }] of Object.entries(frameworkProjects)) {
  test(`${name}: a pause, a fix and Retry end green`, async (t) => {
    const { project, start } = isolate(t, files);
    const session = await start({ ...attributes, tests: [project.path('test_it.py')] });
    const stop = await session.stop();
    assert.equal(stop.frames[0]!.source!.path, project.path('shop.py'));
    assert.equal(stop.failure.statement!.path, project.path('test_it.py'));
    assert.equal(await session.evaluate(stop, '__file__'), `'${remoteRoot}/shop.py'`);
    project.replace('shop.py', '"pk"', '"id"');
    await session.resolve(stop, 'retry');
    assert.equal(await session.end(), 0);
    assert.deepEqual(session.outcomes, { test_a: 'passed', test_b: 'passed', test_c: 'passed' });
    assert.ok(session.output.includes(`assumes that ${project.root} is ${remoteRoot}`), session.output);
    assert.doesNotMatch(session.output, /still the old one/);
  });
}

test('both kinds of breakpoint stop, a worker pauses, and Mark xfail edits the file here', async (t) => {
  const { project, start } = isolate(t, {
    'test_it.py': `
      import multiprocessing

      def check(n):
          assert n == 2

      def test_a():
          worker = multiprocessing.get_context("spawn").Process(target=check, args=(1,))
          worker.start()
          worker.join()
    `,
  });
  const pathMappings = [{ localRoot: '.', remoteRoot }];
  const session = await start({ pathMappings, pauseOn: { assertion: false, background: false } }, (each) =>
    each.setBreakpoints('test_it.py', { at: 'worker.start' }, { at: 'assert n', condition: 'failed()' }),
  );
  const first = await session.stop();
  assert.equal(first.at, 'worker.start()');
  await session.request('continue', { threadId: first.threadId });
  const second = await session.stop();
  assert.deepEqual([second.at, await session.evaluate(second, 'n')], ['assert n == 2', '1']);
  await session.resolve(second, 'xfail', 'soon');
  assert.equal(await session.end(), 0);
  assert.match(project.read('test_it.py'), /xfail\(reason="soon"/);
  assert.doesNotMatch(session.output, /Assertpoint assumes/);
});

test('variables and arguments arrive whole, with this side’s paths converted', async (t) => {
  const { project, start } = isolate(t, {
    '.env': 'FROM_FILE=yes',
    'show.py': `
      import json, os, sys
      print("got", json.dumps([sys.argv[1:], [os.environ.get(n) for n in ("FROM_FILE", "DATA", "PYTHONPATH")]]))
    `,
  });
  const args = ['two words', `"it's"`, '$HOME; `x`', `--out=${project.path('out.xml')}`];
  const session = await start({
    program: 'show.py',
    args,
    env: { DATA: project.path('data'), PYTHONPATH: null },
  });
  assert.equal(await session.end(), 0);
  assert.deepEqual(JSON.parse(/got (.*)/.exec(session.output)![1]!), [
    [...args.slice(0, 3), `--out=${remoteRoot}/out.xml`],
    ['yes', `${remoteRoot}/data`, null],
  ]);
});

test('coverage and local xdist workers name the files of this side', async (t) => {
  const { project, start } = isolate(t, {
    'shop.py': 'def used():\n    return 1\n\ndef unused():\n    return 2',
    'test_it.py': 'import shop\n\ndef test_a():\n    assert shop.used()',
  });
  const session = await start({ coverage: true, noDebug: true, workers: 2, args: ['-p', 'xdist.plugin'] });
  assert.equal(await session.end(), 0);
  const files = session.bodies<FileCoverage>('assertpoint/coverage');
  assert.deepEqual(files.find(({ path }) => path === project.path('shop.py'))?.missing, [5]);
});

test('a file that only that side has opens through the source request', async (t) => {
  const { side, start } = isolate(t, { 'test_it.py': 'import theirs\n\ndef test_a():\n    theirs.fail()' });
  side.write('lib/theirs.py', 'def fail():\n    raise KeyError("é")');
  const session = await start();
  const { threadId } = (await session.next('stopped')).body;
  const { source } = (await session.request('stackTrace', { threadId })).stackFrames[0];
  assert.deepEqual([path.basename(source.path), existsSync(source.path)], ['theirs.py', false]);
  for (const args of [
    { source, sourceReference: source.sourceReference },
    { sourceReference: source.sourceReference },
  ])
    assert.equal((await session.request('source', args)).content, side.read('lib/theirs.py'));
});

test('the runtime is sent once, and goes elsewhere if the home folder is read-only', async (t) => {
  const { side, start } = isolate(t, { 'test_it.py': 'def test_a(): pass' });
  const copies = side.path('home/.cache/assertpoint/copies');
  const inodes = () => readdirSync(copies).map((stamp) => statSync(`${copies}/${stamp}/runtime`).ino);
  assert.equal(await (await start({ noDebug: true })).end(), 0);
  const first = inodes();
  assert.equal(await (await start()).end(), 0);
  assert.deepEqual([first.length, inodes()], [1, first]);

  side.replace(
    'enter.sh',
    'exec env -i',
    'mount -o remount,bind,ro /mnt/home; mkdir /mnt/tmp\nexec env -i TMPDIR=/mnt/tmp',
  );
  assert.equal(await (await start()).end(), 0);
});

test('Stop runs teardown on that side, and ends every process there', async (t) => {
  const { project, start } = isolate(t, { 'test_it.py': leavingChildren });
  const ended = whenAllLetGo(project);
  const session = await start();
  await session.stop();
  await Promise.all([session.request('terminate'), ended]);
  assert.ok(existsSync(project.path('torn down')));
});

test('a killed adapter, and a crash of Python, leave nothing on that side', async (t) => {
  for (const victim of ['adapter', 'python']) {
    const { project, start } = isolate(t, { 'test_it.py': leavingChildren });
    const ended = whenAllLetGo(project);
    const session = await start();
    const pid = Number(await session.evaluate(await session.stop(), 'os.getpid()'));
    process.kill(victim === 'adapter' ? session.adapter.pid! : pid, 'SIGKILL');
    await ended;
    if (victim === 'adapter') continue;
    await session.end();
    assert.match(session.results.test_second!.report!, /Python was killed by SIGKILL/);
  }
});

test('that side cannot have a file outside the mapped folders written, read or named', async (t) => {
  const source = 'def test_a():\n    assert False\n';
  const outside = new Project({ 'test_out.py': source });
  const { project, start } = isolate(t, {});
  symlinkSync(outside.path('test_out.py'), project.path('test_link.py'));
  const session = await start({ pathMappings: [{ localRoot: '.', remoteRoot }] });
  const { failureId } = (await session.next('stopped')).body;
  await session.request('assertpoint/resolve', { failureId, action: 'xfail' });
  await session.next('terminated');
  assert.equal(outside.read('test_out.py'), source);
  const named = JSON.stringify(
    session.events.filter(({ event }) => event.startsWith('assertpoint/')),
  ).matchAll(/"path":"(.*?)"/g);
  const paths = [...named].map(([, path]) => path!);
  assert.ok(paths.length > 0);
  assert.deepEqual(
    paths.filter((path) => existsSync(path)),
    [],
  );
});

const faults: [what: string, attributes: object, message: RegExp][] = [
  ['is missing', { launcher: ['no-such-launcher'] }, /"no-such-launcher" could not be started.*Install it/],
  [
    'fails',
    { launcher: ['sh', '-c', 'echo no such service >&2; exit 7'] },
    /exited with code 7.*correct "launcher"[^]*no such service/,
  ],
  [
    'asks for a password',
    { launcher: ['sh', '-c', 'printf "Password: " >&2; sleep 600'] },
    /asks for a password.*key[^]*Password:/,
  ],
  [
    'keeps the input',
    { launcher: ['sh', '-c', '"$@" </dev/null', 'sh'] },
    /does not pass its standard input.*-i/,
  ],
  ['has no such Python', { launcher: ['env'], python: 'python0' }, /code 127[^]*python0/],
  [
    'starts elsewhere',
    { launcher: ['env'], pathMappings: [{ localRoot: '.', remoteRoot: '/no/such' }] },
    /no folder \/no\/such.*"pathMappings"/,
  ],
];

for (const [what, attributes, message] of faults) {
  test(`a launcher that ${what} gets a message with the remedy`, async (t) => {
    const session = await new Session(t, new Project({ 'test_it.py': '' })).launch(attributes);
    assert.equal(await session.end(), 4);
    assert.match(session.bodies('assertpoint/problem')[0].message, message);
  });
}

test('a banner is shown and passed over', async (t) => {
  const launcher = ['sh', '-c', 'echo Welcome to build 7; exec "$@"', 'sh'];
  const session = await new Session(t, new Project({ 'test_it.py': 'def test_a(): pass' })).launch({
    launcher,
  });
  assert.equal(await session.end(), 0);
  assert.match(session.output, /start-up files quiet[^]*Welcome to build 7/);
});

/** Passes Python's output on in pieces of `size` bytes, and once Python has arrived, prints `bytes` after each. */
function interrupting(project: Project, size: number, bytes: string): string[] {
  project.write(
    'wrapper.py',
    `
      import os, subprocess, sys
      child = subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE)
      sys.stdout.buffer.write(os.read(child.stdout.fileno(), 4096))
      sys.stdout.flush()
      while piece := os.read(child.stdout.fileno(), ${size}):
          sys.stdout.buffer.write(piece + ${bytes})
          sys.stdout.flush()
      print("wrapper has ended")
    `,
  );
  return [python, project.path('wrapper.py')];
}

for (const [what, bytes, shown] of [
  ['a line', 'b"token renewed\\n"', 'token renewed\n'],
  ['coloured text without a newline', '"\\r\\x1b[32m✓\\x1b[0m".encode()', '\r\x1b[32m✓\x1b[0m'],
  ['text that is not UTF-8', '"prüft".encode("latin-1")', 'pr\ufffdft'],
] as const) {
  test(`${what}, printed by a wrapper in the middle of messages, is shown and breaks nothing`, async (t) => {
    const project = new Project({ 'test_it.py': 'def test_a():\n    total = "é"\n    assert not total' });
    const session = await new Session(t, project).launch({ launcher: interrupting(project, 101, bytes) });
    const stop = await session.stop();
    assert.equal(await session.evaluate(stop, 'total'), "'é'");
    await session.resolve(stop, 'resume');
    assert.deepEqual([await session.end(), session.bodies('assertpoint/problem')], [1, []]);
    assert.ok(session.output.includes(shown) && session.output.includes('wrapper has ended'), session.output);
  });
}

test('binary data from a wrapper gets a message with the remedy', async (t) => {
  const project = new Project({ 'test_it.py': 'def test_a(): pass' });
  const launcher = interrupting(project, 4096, 'b"dump " + bytes(range(32))');
  const session = await new Session(t, project).launch({ launcher });
  assert.equal(await session.end(), 4);
  assert.match(session.bodies('assertpoint/problem')[0].message, /binary data.*dump .*standard error/);
});

test('coverage works on a side that has no temporary folder', async (t) => {
  const { project, side, start } = isolate(t, { 'test_it.py': 'def test_a(): pass' });
  side.replace('enter.sh', 'exec env -i', 'mount -t tmpfs -o ro none /tmp\nexec env -i');
  const session = await start({ coverage: true, noDebug: true });
  assert.equal(await session.end(), 0, session.output);
  assert.deepEqual(
    session.bodies<FileCoverage>('assertpoint/coverage').map(({ path }) => path),
    [project.path('test_it.py')],
  );
});

test('Stop ends a launcher that has started no Python', async (t) => {
  const launcher = ['sh', '-c', 'echo Building >&2; sleep 600'];
  const session = await new Session(t, new Project({})).launch({ launcher });
  await session.next('output', ({ output }) => output.includes('Building'));
  await session.request('terminate');
  assert.deepEqual([await session.end(), session.bodies('assertpoint/problem')], [2, []]);
});

test('assertpoint run --path-mappings names the files of a further folder as they are here', () => {
  const project = new Project({ 'test_it.py': 'import helper\ndef test_it():\n    helper.check()' });
  const other = new Isolated(project.root);
  other.side.write('lib/helper.py', 'def check():\n    assert False');
  const mappings = [`${project.root}=${remoteRoot}`, `${other.side.path('lib')}=/mnt/lib`];
  const flags = ['--json', '--python', 'python', '--launcher', JSON.stringify(other.launcher)];
  const { stdout, status } = spawnSync(
    process.execPath,
    [cli, 'run', ...flags, ...mappings.flatMap((each) => ['--path-mappings', each])],
    { cwd: project.root, env: testEnv, encoding: 'utf8' },
  );
  assert.equal(status, 1);
  assert.ok(stdout.includes(`"path":${JSON.stringify(other.side.path('lib/helper.py'))}`), stdout);
});
