// `console`, and the terminal of `assertpoint run`: on this machine, and through a launcher.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { cli, Project, python, testEnv } from '../support/project';
import { debug } from '../support/session';
import { debugWithTerminal, Terminal } from '../support/terminal';
import { leavingChildren, whenAllLetGo } from './support/holders';
import { Isolated } from './support/isolation';

const asking = `
  import sys

  name = input("Name? ")
  print("Hello", name, sys.stdin.isatty(), sys.stdout.isatty(), open("/dev/tty").isatty())
  assert name == "Ada"
  sys.exit(3)
`;

const places: Record<string, (project: Project) => { python: string; launcher?: string[] }> = {
  here: () => ({ python }),
  'through a launcher': (project) => new Isolated(project.root).attributes,
};

for (const [place, attributesFor] of Object.entries(places)) {
  const run = (project: Project, ...args: string[]) => {
    const { python, launcher = [] } = attributesFor(project);
    return [
      process.execPath,
      cli,
      'run',
      '--python',
      python,
      '--launcher',
      JSON.stringify(launcher),
      ...args,
    ];
  };

  test(`${place}: a script reads from the client's terminal, and pauses`, async (t) => {
    const project = new Project({ 'ask.py': asking });
    const started = await debugWithTerminal(t, project, { program: 'ask.py', ...attributesFor(project) });
    const [terminal, { session }] = [await started.terminal, started];
    await terminal.shows('Name? ');
    terminal.type('Zoë\r');
    await terminal.shows('Hello Zoë True True True');
    const stop = await session.stop();
    assert.equal(await session.evaluate(stop, 'name'), "'Zoë'");
    await session.resolve(stop, 'skip');
    assert.equal(await session.end(), 3);
    await terminal.exited;
  });

  test(`${place}: closing the terminal ends every process, and the results so far stand`, async (t) => {
    const project = new Project({ 'test_it.py': leavingChildren });
    const ended = whenAllLetGo(project);
    const attributes = { console: 'integratedTerminal', ...attributesFor(project) };
    const { session, terminal } = await debugWithTerminal(t, project, attributes);
    await session.stop();
    await (await terminal).shows('\x1b[32m.');
    (await terminal).close();
    await Promise.all([ended, session.end()]);
    assert.deepEqual(session.outcomes, { test_first: 'passed', test_second: 'errored' });
    assert.match(session.output, /The terminal was closed\. The results so far stand/);
  });

  test(`${place}: assertpoint run passes its terminal through, with Ctrl+C`, async (t) => {
    const project = new Project({
      'test_it.py': `
        import pytest, threading

        @pytest.fixture
        def database():
            yield
            print("database dropped")

        def test_a():
            assert input("Name? ") == "Ada"

        def test_b(database):
            print("waiting")
            threading.Event().wait()
      `,
    });
    const terminal = new Terminal(t, { args: run(project, '--', '-s'), cwd: project.root });
    await terminal.shows('Name? ');
    terminal.type('Ada\r');
    await terminal.shows('waiting');
    terminal.type('\x03');
    assert.equal(await terminal.exited, 2, terminal.screen);
    assert.match(terminal.screen, /database dropped[^]*assertpoint: 1 passed/);
  });

  test(`${place}: assertpoint run passes piped input through`, () => {
    const project = new Project({ 'shout.py': 'import sys\nprint(sys.stdin.read().upper())' });
    const [node, ...args] = run(project, '--program', 'shout.py');
    const options = { cwd: project.root, env: testEnv, input: 'one\ntwo', encoding: 'utf8' } as const;
    const { stdout, status } = spawnSync(node!, args, options);
    assert.deepEqual([stdout, status], ['ONE\nTWO\n', 0]);
  });
}

test('tests keep to the Debug Console by default, and so does a script that is told to', async (t) => {
  const project = new Project({ 'test_it.py': 'def test_a(): pass', 'hello.py': 'print("hello")' });
  for (const attributes of [{}, { program: 'hello.py', console: 'internalConsole' }]) {
    const { session } = await debugWithTerminal(t, project, attributes);
    assert.equal(await session.end(), 0);
    assert.match(session.output, /1 passed|hello/);
  }
});

test('"externalTerminal" gets the integrated terminal', async (t) => {
  const project = new Project({ 'test_it.py': 'def test_it(): pass' });
  const { session, terminal } = await debugWithTerminal(t, project, { console: 'externalTerminal' });
  await (await terminal).shows('1 passed');
  assert.equal(await session.end(), 0);
});

test('a client without a terminal is told that "console" has no effect', async (t) => {
  const session = await debug(
    t,
    { 'hello.py': 'print("hello")' },
    { program: 'hello.py', console: 'integratedTerminal' },
  );
  assert.equal(await session.end(), 0);
  assert.match(session.output, /cannot open a terminal[^]*hello/);
});
