// No false pause, no missed one, and no second pause for one exception.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { actualPauses, caseProject, expectedPauses } from '../support/cases';
import { python, testEnv } from '../support/project';
import { debug, Session } from '../support/session';

/** From `pytest -rA`: the worst that it says of each test. */
function plainVerdicts(cwd: string, args: string[]): Record<string, string> {
  const command = ['-m', 'pytest', '-v', '--tb=no', '--continue-on-collection-errors', ...args];
  const { stdout } = spawnSync(python, command, { cwd, env: testEnv, encoding: 'utf8' });
  const words = {
    PASSED: 'passed',
    FAILED: 'failed',
    ERROR: 'errored',
    SKIPPED: 'skipped',
    XFAIL: 'xfailed',
  };
  const lines = [...stdout.matchAll(/^(\S+::\S+) (PASSED|FAILED|ERROR|SKIPPED|XFAIL)/gm)];
  return Object.fromEntries(lines.map(([, id, word]) => [id, words[word as keyof typeof words]]));
}

for (const args of [[], ['--assert=plain']]) {
  test(`pytest ${args.join()}: each red test pauses once, at its line, and keeps its verdict`, async (t) => {
    const session = await new Session(t, caseProject('pauses')).launch({ args });
    const stops = await session.runThrough();

    assert.deepEqual(actualPauses(stops), expectedPauses(session));
    const results = session.bodies('assertpoint/result').filter((result) => result.test);
    const verdicts = Object.fromEntries(results.map((result) => [result.testId, result.outcome]));
    assert.deepEqual(verdicts, plainVerdicts(session.project.root, args));
    assert.ok(results.length > 65);

    const byTest = (name: string) => stops.find(({ failure }) => failure.testId?.endsWith(name))!;
    const kindAndPhase = (name: string) => `${byTest(name).failure.kind} in ${byTest(name).failure.phase}`;
    assert.deepEqual(
      ['pytest_fail', 'mock_assert', 'nothing_raised', 'lambda', '_setup', '_teardown', 'import.py'].map(
        kindAndPhase,
      ),
      [
        ...Array(3).fill('assertion in call'),
        'error in call',
        'error in setup',
        'error in teardown',
        'error in import',
      ],
    );
    const names = byTest('error_under_library_wrapper').frames.map((frame) => frame.name);
    assert.deepEqual(names, ['divide', 'test_error_under_library_wrapper', 'wrapper']);
  });
}

test('unittest: each red test pauses once, at its line', async (t) => {
  const session = await new Session(t, caseProject('unittest_pauses')).launch({ framework: 'unittest' });
  const stops = await session.runThrough();

  assert.deepEqual(actualPauses(stops), expectedPauses(session));
  const withOutcome = (outcome: string) =>
    Object.keys(session.outcomes)
      .filter((name) => session.outcomes[name] === outcome)
      .sort()
      .join(' ')
      .replaceAll('test_', '');
  assert.deepEqual(['passed', 'skipped', 'xfailed', 'failed', 'errored'].map(withOutcome), [
    'assert_raises nested_runner skipped_subtest',
    'skip',
    'expected_failure',
    'async nothing_raised patched plain_assert subtest',
    'builtin_cleanup cleanup import set_up set_up_class set_up_class_again set_up_module tear_down tear_down_class wrong_exception',
  ]);
  assert.deepEqual(
    session.results.test_subtest!.subtests.map(({ label, outcome }) => `${label} ${outcome}`),
    ['(number=0) passed', '(number=1) failed', '(number=2) passed'],
  );
});

test('with -O an assert is gone, as in a plain run, and other failures still pause', async (t) => {
  const source = `
    import unittest

    class Optimized(unittest.TestCase):
        def test_it(self):
            assert False
            self.fail()
  `;
  const session = await debug(
    t,
    { 'test_o.py': source },
    { framework: 'unittest', env: { PYTHONOPTIMIZE: '1' } },
  );
  assert.deepEqual(
    (await session.runThrough()).map((stop) => stop.at),
    ['self.fail()'],
  );
});

test('a test that is inherited from any file of the tests folder pauses live', async (t) => {
  const session = await debug(t, {
    'tests/__init__.py': 'class Mixin:\n    def test_it(self):\n        assert False',
    'tests/test_it.py': 'from . import Mixin\nclass TestIt(Mixin): pass',
  });
  const { failure } = await session.stop();
  assert.deepEqual([failure.live, failure.xfailTarget?.inheritedBy], [true, 'TestIt']);
});

test('`instrument` makes the pause live in further files', async (t) => {
  const files = {
    'lib/checks.py': `
      def check(log):
          assert not log
          log.append("went on")
    `,
    'test_it.py': `
      from lib.checks import check

      def test_it():
          log = [1]
          check(log)
          print(log)
    `,
  };
  for (const [instrument, printed] of [
    [[], '[1]\n'],
    [['lib/*.py'], "[1, 'went on']\n"],
    [['**/checks.py'], "[1, 'went on']\n"],
  ]) {
    const session = await debug(t, files, { instrument });
    await session.resolve(await session.stop(), 'skip');
    await session.end();
    assert.equal(session.results.test_it!.output[0]?.text, printed);
  }
});

test('mocks of open, socket, json, time, os and imports do not break a pause, and stay in place', async (t) => {
  const session = await debug(t, {
    'test_mocks.py': `
      import contextlib, sys
      from unittest import mock

      class Hostile(Exception):
          def __repr__(self): raise RuntimeError
          __str__ = __repr__

      def test_mocks():
          hostile = Hostile()
          with contextlib.ExitStack() as stack:
              stack.enter_context(mock.patch.dict(sys.modules))
              for name in ("socket.socket", "json.dumps", "json.loads", "time.time", "time.sleep", "os.environ",
                           "os.getpid", "os.path.exists", "builtins.open"):
                  stack.enter_context(mock.patch(name, mock.NonCallableMock()))
              assert hostile is None

      def test_after():
          raise Hostile
    `,
  });
  const first = await session.stop();
  assert.equal(first.at, 'assert hostile is None', first.failure.exception.message);
  assert.equal(await session.evaluate(first, 'type(open).__name__'), "'NonCallableMock'");
  assert.deepEqual(first.failure.statement?.values, [
    { name: 'hostile', value: '<Hostile: repr() raised RuntimeError>' },
  ]);
  await session.resolve(first, 'resume');
  const second = await session.stop();
  assert.equal(await session.evaluate(second, '_test'), "'test_mocks.py::test_after'");
  await session.resolve(second, 'resume');
  assert.equal(await session.end(), 1);
});
