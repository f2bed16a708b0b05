// From a Python without pytest to a list of tests.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { packagesOf } from '../support/packages';
import { python } from '../support/project';
import { expect, test } from './support/fixtures';
import type { Project } from './support/project';

test.use({
  project: {
    'test_app.py': 'def test_app(): pass\n',
    'requirements.txt': '--no-index\n./tools-1-py3-none-any.whl\n',
  },
  settings: { 'assertpoint.python': './bare/bin/python' },
});

/** It lends the tests' own pytest, so that pip needs no network. */
function writeWheel(project: Project): void {
  const files = {
    'tools.pth': packagesOf(python),
    'tools-1.dist-info/METADATA': 'Metadata-Version: 2.1\nName: tools\nVersion: 1\n',
    'tools-1.dist-info/WHEEL': 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    'tools-1.dist-info/RECORD': '',
  };
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)] as const);
  fs.writeFileSync(project.path('tools-1-py3-none-any.whl'), zipSync(Object.fromEntries(entries)));
}

test('without pytest, the buttons choose an interpreter or create an environment', async ({ vscode }) => {
  const { testing, workbench, project } = vscode;
  const button = (name: string) => testing.welcome.getByRole('button', { name });
  await testing.show();
  await expect(testing.welcome).toContainText('found no Python');
  execFileSync(python, ['-m', 'venv', '--without-pip', project.path('venv')]);
  await button('Choose Interpreter').click();
  await workbench.pick('./venv/bin/python');
  await expect(testing.welcome).toContainText("does not have this project's test runner");
  const notice = (await workbench.notifications()).filter({ hasText: 'pytest is not installed' });
  await expect(notice.locator('.monaco-button')).toHaveText(['Choose Interpreter', 'Create Environment']);

  writeWheel(project);
  await notice.getByRole('button', { name: 'Create Environment' }).click();
  await workbench.pick('pytest');
  await workbench.quickInput.getByRole('button', { name: 'OK' }).click();
  await expect(testing.row('project')).toBeVisible({ timeout: 90_000 });
  await testing.find('test_app');
  expect(JSON.parse(project.read('.vscode/settings.json'))).toEqual({ 'assertpoint.python': './.venv' });
});
