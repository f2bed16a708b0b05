// `assertpoint run`
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { version } from '../../package.json';
import { cli, Project, python, testEnv } from '../support/project';

const project = new Project({
  'test_it.py': `
    import os, threading

    def ship(order):
        raise KeyError(order)

    def test_thread():
        thread = threading.Thread(target=ship, args=(7,), name="shipper")
        thread.start()
        thread.join()

    def test_env():
        if os.environ.get("MODE") != "a=b":
            raise NotImplementedError
  `,
});

function assertpoint(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, ...args], {
    cwd: project.root,
    env: testEnv,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}
const run = (...args: string[]) => assertpoint('run', '--python', python, ...args);

test('prints the background exception, and exits as the verdicts say', () => {
  const { status, output } = run('--env', 'MODE=a=b');
  assert.equal(status, 1);
  assert.equal(
    output.slice(output.lastIndexOf('FAILED test_it.py::test_thread\n')),
    `FAILED test_it.py::test_thread
  Nobody looked at 1 background exception: test_it.py:4 (KeyError: 7).

  In thread shipper, started at test_it.py:8:
    test_it.py:4 in ship
      raise KeyError(order)
        order = 7
    KeyError: 7

assertpoint: 1 passed, 1 failed
`,
  );
});

test('flags stand for the launch attributes, and what follows -- goes to the framework', () => {
  const rules = '[{"when": "NotImplementedError", "outcome": "xfail"}]';
  const { status, output } = run(
    '--background-failures',
    'warn',
    '--outcome-rules',
    rules,
    'test_it.py',
    '--',
    '-v',
  );
  assert.equal(status, 0);
  assert.match(output, /test_env XFAIL[^]*assertpoint: 1 passed, 1 xfailed\n$/);
});

test('JUnit XML has the traceback of a background exception, also if the test failed by itself too', () => {
  const source = `${project.read('test_it.py')}\ndef test_both():\n    test_thread()\n    assert 1 == 2\n`;
  const other = new Project({ 'test_it.py': source });
  assert.equal(run('--cwd', other.root, '--', '--junitxml=out.xml', '-k', 'thread or both').status, 1);
  const cases = other.read('out.xml').split('<testcase').slice(1);
  assert.equal(cases.length, 2);
  for (const each of cases) {
    const text = /<failure[^>]*>([^]*)<\/failure>/.exec(each)![1]!;
    assert.match(
      text,
      /In thread shipper:\nTraceback[^]*test_it.py", line 4, in ship\n +raise KeyError\(order\)\nKeyError: 7/,
    );
  }
  assert.match(cases[1]!, /assert 1 == 2/);
});

test('--json prints the events', () => {
  const events = run('--json', '--exclude', 'test_it.py::test_thread')
    .output.trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    events.filter(({ event }) => event === 'assertpoint/result').map(({ body }) => body.outcome),
    ['failed'],
  );
});

test('--help, --version and bad flags', () => {
  assert.deepEqual(assertpoint('--version'), { status: 0, output: `${version}\n` });
  assert.match(assertpoint('run', '--help').output, /--fail-fast[^]*Exit code/);
  for (const [args, message] of [
    [['--workers', 'many'], /--workers cannot be "many"/],
    [['--framework', 'jest'], /Allowed choices are auto, pytest/],
    [['--outcome-rules', '[{"when": "x"}]'], /--outcome-rules\[0\].outcome is missing/],
    [['-k', 'total'], /unknown option '-k'[^]*go after "--"/],
    [['test_it.py', '--maxfail=1'], /go after "--"/],
    [['--python', 'nope'], /"nope" was not found/],
  ] as const) {
    const { status, output } = run(...args);
    assert.equal(status, 4);
    assert.match(output, message);
  }
});
