import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { assertpoint, item, items, nextPause, outline, recorded, start } from './support/testing';
import { configure, eventually, folder, open, tidy, uriOf, write } from './support/workspace';

afterEach(tidy);

async function expectRoots(expected: Record<string, string[]>): Promise<void> {
  const { controller } = (await assertpoint()).testing;
  await eventually(() => {
    const roots = [...controller.items].map(([, root]) => [root.label, outline(root)]);
    assert.deepEqual(Object.fromEntries(roots), expected);
    assert.ok(![...items()].some(({ busy }) => busy));
  });
}

test('each project has its own root, interpreter and framework, in Run, Debug and F5', async () => {
  await assertpoint();
  const python = process.env.ASSERTPOINT_TEST_PYTHON!;
  await configure({
    python,
    projects: [
      { path: 'services/api', envFile: 'test.env' },
      { path: 'jobs', framework: 'unittest' },
    ],
  });
  execFileSync(python, ['-m', 'venv', '--without-pip', uriOf('jobs/.venv').fsPath]);
  write({
    'test_unlisted.py': 'def test_unlisted(): pass',
    'services/api/test.env': 'STAGE=api',
    'services/api/test_api.py': `
      import os, pytest

      def test_api():
          assert (os.path.basename(os.getcwd()), os.environ["STAGE"]) == ("api", "api")`,
    'jobs/test_jobs.py': `
      import os, sys, unittest

      class Jobs(unittest.TestCase):
          def test_jobs(self):
              self.assertTrue(os.path.samefile(sys.prefix, ".venv"))
              self.assertIn("STAGE", os.environ)`,
  });
  await expectRoots({
    'services/api': ['test_api.py', '  test_api'],
    jobs: ['test_jobs.py', '  Jobs', '    test_jobs'],
  });
  assert.deepEqual([item('services/api').description, item('jobs').description], ['pytest', 'unittest']);
  const { verdicts } = await start('runProfile', ['services/api', 'jobs']);
  assert.deepEqual(verdicts, { test_api: 'passed', test_jobs: 'failed' });

  await open('jobs/test_jobs.py');
  const f5 = () => vscode.commands.executeCommand('workbench.action.debug.start');
  for (const begin of [() => start('debugProfile', ['test_jobs']), f5]) {
    const pause = nextPause();
    const begun = begin();
    assert.equal((await pause).statement?.line, 6);
    await vscode.commands.executeCommand('assertpoint.resume');
    await begun;
    await eventually(() => assert.ok(recorded.at(-1)?.ended && !vscode.debug.activeDebugSession));
    assert.deepEqual(recorded.at(-1)?.verdicts, { test_jobs: 'failed' });
  }
  assert.deepEqual(outline(item('services/api')), ['test_api.py', '  test_api']);
});

test('a project leaves out the one inside it, and a wrong entry is named and stops no other', async () => {
  write({
    'test_outer.py': 'def test_outer(): pass',
    'inner/test_inner.py': 'import os\nos.environ["INNER"]\ndef test_inner(): pass',
    'inner/test_plain.py': 'def test_plain(): pass',
  });
  await configure({ projects: [{ path: '.' }, { path: 'inner', env: { INNER: '1' } }, { path: 'absent' }] });
  await expectRoots({
    [folder.name]: ['test_outer.py', '  test_outer'],
    inner: ['test_inner.py', '  test_inner', 'test_plain.py', '  test_plain'],
    absent: [],
  });
  assert.match(item('absent').error as string, /assertpoint\.projects\[2\]\.path names .*absent/);
  assert.deepEqual((await start('runProfile', [folder.name])).verdicts, { test_outer: 'passed' });

  await configure({ projects: ['inner'] });
  await eventually(() =>
    assert.match(item(folder.name).error as string, /assertpoint\.projects\[0\] cannot be "inner"/),
  );
});

test('a project whose only pytest config lies in a subfolder is found', async () => {
  write({
    'backend/pyproject.toml': '[tool.pytest.ini_options]\nfilterwarnings = ["error"]',
    'backend/app.py': 'import warnings\ndef old(): warnings.warn("old")',
    'backend/tests/test_app.py': 'import app\ndef test_old(): app.old()',
  });
  const rows = ['backend', '  tests', '    test_app.py', '      test_old'];
  await expectRoots({ [folder.name]: rows });
  for (const selected of [folder.name, 'test_app.py', 'test_old'])
    assert.deepEqual((await start('runProfile', [selected])).verdicts, { test_old: 'failed' });
});

test('a config further down changes no verdict in the view, however the test is selected', async () => {
  write({
    'pytest.ini': '[pytest]',
    'test_top.py': 'def test_top(): pass',
    'strict/pytest.ini': '[pytest]\nfilterwarnings = error',
    'strict/test_it.py': 'import warnings\ndef test_old(): warnings.warn("old")',
  });
  const rows = ['strict', '  test_it.py', '    test_old', 'test_top.py', '  test_top'];
  await expectRoots({ [folder.name]: rows });
  for (const selected of ['strict', 'test_old'])
    assert.deepEqual((await start('runProfile', [selected])).verdicts, { test_old: 'passed' });

  // F5 is `pytest strict/test_it.py`, whose ids start at that folder.
  const launch = {
    type: 'assertpoint',
    request: 'launch',
    name: 'F5',
    tests: [uriOf('strict/test_it.py').fsPath],
  };
  await vscode.debug.startDebugging(folder, launch, { noDebug: true });
  await eventually(() => assert.deepEqual(recorded.at(-1)?.verdicts, { test_old: 'failed' }));
  await expectRoots({ [folder.name]: rows });
  assert.deepEqual((await start('runProfile', ['test_old'])).verdicts, { test_old: 'passed' });
});
