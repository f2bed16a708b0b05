// An excused failure does not fail the run, and whatever else fails the run still does.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { describe, test, type TestContext } from 'node:test';
import type { Action } from '../../src/protocol/failure';
import { cli, Project, python, testEnv, type Files } from '../support/project';
import { debug } from '../support/session';

const pytestVersion = execFileSync(python, ['-c', 'import pytest; print(pytest.__version__)']).toString();
const hasPytest = (major: number, minor: number) => {
  const [own = 0, ownMinor = 0] = pytestVersion.split('.').map(Number);
  return own > major || (own === major && ownMinor >= minor);
};

const outcomeRules = [{ when: 'NotImplementedError', outcome: 'xfail', reason: 'later' }];
const unwritten = 'def test_it(): raise NotImplementedError';
const xdist = ['-p', 'xdist.plugin'];

interface Story {
  files: Files;
  launch?: object;
  /** One for each pause. */
  actions?: Action[];
}

async function play(t: TestContext, { files, launch, actions = [] }: Story, more: Files, extra: object) {
  const session = await debug(t, { ...files, ...more }, { ...launch, ...extra });
  for (const action of actions) await session.resolve(await session.stop(), action);
  return { code: await session.end(), session };
}

const cases = (header: string, body: string) => `
  ${header}

  attempts = []

  class Shop(Base):
      def test_1(self):
          attempts.append(1)
          ${body}

      def tearDown(self):
          if self._testMethodName == "test_1":
              self.assertEqual(len(attempts), 2)

      def test_2(self):
          pass
`;
const failsTwice = `
  import pytest

  attempts = []

  @pytest.fixture
  def checked():
      yield
      assert len(attempts) == 2

  def test_1(checked):
      attempts.append(1)
      assert len(attempts) == 2

  def test_2():
      pass
`;

const pytestStories: Record<string, Story> = {
  'a rule': { files: { 'test_it.py': unwritten }, launch: { outcomeRules } },
  'a rule for an import': {
    files: { 'test_it.py': 'raise NotImplementedError', 'test_other.py': 'def test_it(): pass' },
    launch: { outcomeRules },
  },
  'a skipped assert': {
    files: { 'test_it.py': 'def test_it(): assert 1 == 2' },
    launch: { skippedAssertOutcome: 'passed' },
    actions: ['skip'],
  },
  'Skip test after the failure was logged': {
    files: { 'test_it.py': failsTwice },
    actions: ['resume', 'skipTest'],
  },
  'Restart test after the failure was logged': {
    files: { 'test_it.py': failsTwice },
    actions: ['resume', 'restartTest'],
  },
};

const countsOneMore = `
  import pytest

  @pytest.hookimpl(hookwrapper=True)
  def pytest_runtestloop(session):
      yield
      session.testsfailed += 1
`;

describe('pytest', { concurrency: 2 }, () => {
  for (const [name, story] of Object.entries(pytestStories))
    for (const [where, launch] of Object.entries({ '': {}, ' under xdist': { workers: 1, args: xdist } }))
      test(`${name}${where} leaves the exit code to the plugins`, async (t) => {
        const alone = await play(t, story, {}, launch);
        assert.equal(alone.code, 0, alone.session.output);
        const withPlugin = await play(t, story, { 'conftest.py': countsOneMore }, launch);
        assert.equal(withPlugin.code, 1, withPlugin.session.output);
      });

  for (const status of [1, 42])
    test(`a plugin that fails only a green run gives its ${status} after a late excuse`, async (t) => {
      const conftest = `
        def pytest_sessionfinish(session):
            session.exitstatus = session.exitstatus or ${status}
      `;
      const story = pytestStories['Skip test after the failure was logged']!;
      assert.equal((await play(t, story, { 'conftest.py': conftest }, {})).code, status);
    });

  const noLimit = !hasPytest(9, 1) && 'this pytest has no --max-warnings';
  test('--max-warnings fails a run that a late excuse has left green', { skip: noLimit }, async (t) => {
    const story = pytestStories['Skip test after the failure was logged']!;
    const more = { 'test_other.py': 'import warnings\n\ndef test_warns(): warnings.warn("old")' };
    assert.equal((await play(t, story, more, { args: ['--max-warnings=0'] })).code, 6);
  });

  test("a plugin's own code stands beside a failed test", async (t) => {
    const conftest = 'def pytest_sessionfinish(session): session.exitstatus = 42';
    const { code } = await play(
      t,
      { files: { 'test_it.py': unwritten } },
      { 'conftest.py': conftest },
      { noDebug: true },
    );
    assert.equal(code, 42);
  });

  test('an internal error stands beside an excused failure', async (t) => {
    const conftest = 'def pytest_runtest_logfinish(): raise OSError';
    assert.equal(
      (await play(t, pytestStories['a rule']!, { 'conftest.py': conftest }, { noDebug: true })).code,
      4,
    );
  });

  test('an excused import of the only file gives 0', async (t) => {
    const files = { 'test_it.py': 'raise NotImplementedError' };
    assert.equal((await play(t, { files }, {}, { outcomeRules })).code, 0);
  });

  test('failFast goes on after a logged failure is excused', async (t) => {
    const story = pytestStories['Restart test after the failure was logged']!;
    const { code, session } = await play(t, story, {}, { failFast: true });
    assert.deepEqual([code, session.outcomes], [0, { test_1: 'passed', test_2: 'passed' }]);
  });

  const skip = !hasPytest(8, 4) && 'pytest collects garbage at its end from 8.4 on';
  test("a run that pytest's last garbage collections make red stays red", { skip }, async (t) => {
    const files = {
      'pytest.ini': '[pytest]\nfilterwarnings = error',
      'conftest.py': `
        import gc

        rounds = []

        class Leak:
            def __del__(self): raise OSError("left open")

        def leak_in_last_round(phase, _):
            if phase == "start":
                rounds.append(1)
                if len(rounds) == 5:
                    Leak()

        def pytest_unconfigure(config):
            from _pytest.unraisableexception import gc_collect_iterations_key

            config.stash[gc_collect_iterations_key] = 5
            gc.collect()
            gc.disable()
            gc.callbacks.append(leak_in_last_round)
      `,
      'test_it.py': 'def test_it(): pass',
    };
    const { code, session } = await play(t, { files }, {}, { noDebug: true });
    assert.match(session.output, /OSError: left open/);
    const plain = spawnSync(python, ['-m', 'pytest'], { cwd: session.project.root, env: testEnv });
    assert.deepEqual([code, plain.status], [1, 1]);
  });
});

describe('pytest-cov', { concurrency: 2 }, () => {
  const files = {
    'shop.py': 'def total(n):\n    return n * 2\n\ndef unused():\n    return 0',
    'test_it.py': `from shop import total\n\ndef test_total(): assert total(2) == 4\n\n${unwritten}`,
  };
  const options = (least: number) => [
    ...xdist,
    '-p',
    'pytest_cov.plugin',
    '--cov=shop',
    `--cov-fail-under=${least}`,
  ];

  for (const launch of [{}, { workers: 2 }, { workers: 2, noDebug: true }])
    for (const [least, wanted] of [
      [75, 0],
      [76, 1],
    ] as const)
      test(`75% against ${least}% gives ${wanted} beside a rule, with ${JSON.stringify(launch)}`, async (t) => {
        const { code, session } = await play(
          t,
          { files },
          {},
          { ...launch, outcomeRules, args: options(least) },
        );
        assert.deepEqual(session.outcomes, { test_total: 'passed', test_it: 'xfailed' }, session.output);
        assert.equal(code, wanted, session.output);
      });

  test("one test is measured although the project's -n starts no workers for it", async (t) => {
    const launch = { tests: ['test_it.py::test_total'], args: [...options(75), '-n', '2'] };
    const { code, session } = await play(t, { files }, {}, launch);
    assert.equal(code, 0, session.output);
    assert.doesNotMatch(session.output, /workers/);
  });

  test('assertpoint run --workers measures its workers', () => {
    const command = [cli, 'run', '--python', python, '--workers', '2', '--', ...options(75), '-k', 'total'];
    const cwd = new Project(files).root;
    const { status, stdout } = spawnSync(process.execPath, command, { cwd, env: testEnv, encoding: 'utf8' });
    assert.equal(status, 0, stdout);
    assert.match(stdout, /Total coverage: 75.00%/);
  });
});

const unittestRunners = {
  unittest: 'from unittest import TestCase as Base',
  nose2: 'from unittest import TestCase as Base',
  absltest: 'from absl.testing.absltest import TestCase as Base',
  django: 'from django.test import SimpleTestCase as Base',
};
const failsInSubtest = 'with self.subTest(): self.assertEqual(len(attempts), 2)';
const django = { env: { DJANGO_SETTINGS_MODULE: 'settings' } };

describe('the runners that build on unittest', { concurrency: 2 }, () => {
  for (const [framework, header] of Object.entries(unittestRunners))
    for (const action of ['skipTest', 'restartTest'] as const)
      test(`${framework} forgets a logged failure after ${action}`, async (t) => {
        const files = { 'test_it.py': cases(header, failsInSubtest), 'settings.py': 'SECRET_KEY = "x"' };
        const { code, session } = await play(
          t,
          { files, actions: ['resume', action] },
          {},
          { framework, ...django },
        );
        assert.deepEqual([code, session.outcomes.test_2], [0, 'passed'], session.output);
      });

  const failingRunners: Record<string, Files> = {
    django: {
      'settings.py': 'SECRET_KEY = "x"\nTEST_RUNNER = "strict.Runner"',
      'strict.py': `
        from django.test.runner import DiscoverRunner

        class Runner(DiscoverRunner):
            def suite_result(self, *args, **kwargs):
                return super().suite_result(*args, **kwargs) + 1
      `,
    },
    nose2: {
      'nose2.cfg': '[unittest]\nplugins = strict',
      'strict.py': `
        from nose2.events import Plugin

        class Strict(Plugin):
            alwaysOn = True

            def wasSuccessful(self, event):
                event.success = False
      `,
    },
  };
  for (const [framework, more] of Object.entries(failingRunners))
    test(`${framework}'s own reason to fail the run stands beside an excused failure`, async (t) => {
      const files = { 'test_it.py': cases(unittestRunners.unittest, failsInSubtest) };
      const { code, session } = await play(t, { files, actions: ['resume', 'skipTest'] }, more, {
        framework,
        ...django,
      });
      assert.deepEqual(
        [code, session.outcomes],
        [1, { test_1: 'skipped', test_2: 'passed' }],
        session.output,
      );
    });
});
