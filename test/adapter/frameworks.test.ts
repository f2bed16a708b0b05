// What nose2, absltest and Django's runner have in common: live pauses, the actions, and being picked by `auto`.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { dedent, Project, python, repository, testEnv } from '../support/project';
import { debug, Session } from '../support/session';

const suite = (imports: string, base: string) =>
  dedent(`
    import threading, unittest
    ${imports}

    log = []

    class Case(${base}):
        def tearDown(self):
            log.append("torn down")

        def test_a_resume(self):
            total = 3
            self.assertEqual(total, 4)

        def test_b_skip(self):
            self.assertIn(1, [])
            print("went on")

        def test_c_always(self):
            for number in range(3):
                assert number < 0

        def test_d_retry(self):
            stock = 0
            self.assertEqual(stock, 1)

        def test_e_xfail(self):
            raise KeyError("xfail")

        def test_f_skip_test(self):
            self.fail("later")

        def test_g_thread(self):
            thread = threading.Thread(target=lambda: 1 / 0)
            thread.start()
            thread.join()

        def test_h_green(self):
            with self.assertRaises(KeyError):
                {}["key"]

        @unittest.expectedFailure
        def test_i_expected(self):
            self.fail()

    if __name__ == "__main__":
        absltest.main()
  `);

const runners = {
  nose2: {
    source: suite('import nose2', 'unittest.TestCase'),
    plain: ['-m', 'nose2', 'test_it.Case.test_e_xfail'],
  },
  absltest: {
    source: suite('from absl.testing import absltest', 'absltest.TestCase'),
    plain: ['test_it.py', 'Case.test_e_xfail'],
  },
  django: {
    source: suite('import django.test', 'django.test.SimpleTestCase'),
    plain: ['-m', 'django', 'test', 'test_it.Case.test_e_xfail'],
  },
};
const env = { DJANGO_SETTINGS_MODULE: 'settings' };
const frameworkOf = (session: Session) => session.bodies('assertpoint/environment')[0]?.framework as unknown;

for (const [framework, { source, plain }] of Object.entries(runners)) {
  const files = { 'test_it.py': source, 'settings.py': '' };

  describe(framework, () => {
    test('pauses live, and every action does its work', async (t) => {
      const session = await debug(t, files, { framework, env });
      const first = await session.stop();
      assert.deepEqual(
        first.frames.map((frame) => frame.name),
        ['test_a_resume'],
      );
      assert.deepEqual(first.failure.actions, [
        'resume',
        'skip',
        'skipAlways',
        'retry',
        'xfail',
        'skipTest',
        'resumeAlike',
        'restartTest',
        'tryFix',
      ]);
      assert.equal(await session.evaluate(first, '(total, log)'), '(3, [])');
      await session.resolve(first, 'resume');
      await session.resolve(await session.stop(), 'skip');
      await session.resolve(await session.stop(), 'skipAlways');
      const retried = await session.stop();
      await session.evaluate(retried, 'stock = 1');
      await session.resolve(retried, 'retry');
      await session.resolve(await session.stop(), 'xfail');
      await session.resolve(await session.stop(), 'skipTest');
      const thread = await session.stop();
      assert.deepEqual(
        [thread.failure.kind, thread.failure.exception.type],
        ['background', 'ZeroDivisionError'],
      );
      await session.resolve(thread, 'resume');

      assert.equal(await session.end(), 1);
      assert.equal(
        Object.values(session.outcomes).join(' '),
        'failed failed failed passed xfailed skipped failed passed xfailed',
      );
      assert.deepEqual(session.results.test_b_skip!.output, [{ name: 'stdout', text: 'went on\n' }]);
      assert.doesNotMatch(session.results.test_a_resume!.report!, /_assertpoint/);
      assert.match(session.output, /FAILED \(failures=4, skipped=1, expected failures=2\)/);

      const options = { cwd: session.project.root, env: { ...testEnv, ...env }, encoding: 'utf8' } as const;
      assert.match(spawnSync(python, plain, options).stderr, /OK \(expected failures=1\)/);
    });

    test('Run obeys rules and failFast, and a thread fails its test', async (t) => {
      const session = await debug(t, files, {
        ...{ framework, env, noDebug: true, failFast: true },
        outcomeRules: [{ when: 'KeyError', outcome: 'skip' }],
        tests: ['e_xfail', 'g_thread', 'h_green'].map((name) => `test_it.Case.test_${name}`),
      });
      assert.equal(await session.end(), 1);
      assert.deepEqual(session.outcomes, { test_e_xfail: 'skipped', test_g_thread: 'failed' });
    });
  });
}

const examples = {
  unittest: ['self.assertEqual(loans.fine(self.due, returned), cents)', 3],
  nose2: ['assert slug == expected', 6],
  absltest: ['self.assertEqual(bucket.tokens, 2)', 3],
  django: ['self.assertTrue(self.room.is_free(date(2025, 6, 4), date(2025, 6, 6)))', 2],
};

for (const [framework, [line, count]] of Object.entries(examples)) {
  test(`examples/${framework} runs with its framework, and has one failure`, async (t) => {
    const project = new Project({});
    const filter = (file: string) => path.basename(file) !== '.venv';
    cpSync(path.join(repository, 'examples', framework), project.root, { recursive: true, filter });
    const choice = framework === 'unittest' ? { framework } : {};
    const session = await new Session(t, project).launch({ noDebug: true, ...choice });
    assert.equal(await session.end(), 1);
    assert.deepEqual(
      [frameworkOf(session), session.failures.map(({ statement }) => statement?.source)],
      [framework, [line]],
    );
    assert.equal(session.bodies('assertpoint/result').length, count);
  });
}

test('without pytest `auto` takes unittest, and a missing framework is named with the remedy', async (t) => {
  const project = new Project({ 'test_it.py': 'import unittest', 'django/notes.txt': '' });
  assert.equal(spawnSync(python, ['-m', 'venv', '--without-pip', project.path('.venv')]).status, 0);
  const start = (framework: string) =>
    new Session(t, project).launch({ framework, python: undefined, noDebug: true });

  const auto = await start('auto');
  assert.deepEqual([await auto.end(), frameworkOf(auto)], [5, 'unittest']);
  for (const [framework, name] of Object.entries({ nose2: 'nose2', absltest: 'absl-py', django: 'Django' })) {
    const session = await start(framework);
    assert.equal(await session.end(), 4);
    assert.match(
      session.bodies('assertpoint/problem')[0].message,
      new RegExp(`^${name} is not installed for .*-m pip install ${name}"`),
    );
  }
});
