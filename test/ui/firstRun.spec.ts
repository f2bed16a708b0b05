import { expect, test } from './support/fixtures';

const waitingTests = `import os, time

def test_red():
    assert False

def test_waits():
    while not os.path.exists("go"):
        time.sleep(0.05)
`;

test.use({ project: { 'app.py': 'print("hello")\n' } });

test('an empty Testing view says why, and a long run shows its progress', async ({ vscode }) => {
  const { testing, workbench, project } = vscode;
  await testing.show();
  await expect(testing.welcome).toContainText('pytest, which collected nothing');
  project.write('.vscode/settings.json', '{ "assertpoint.framework": "unittest" }');
  await expect(testing.welcome).toContainText('no TestCase class');
  await expect(testing.welcome.getByRole('button', { name: 'Open Assertpoint Settings' })).toBeVisible();
  project.write('.vscode/settings.json', '{ "assertpoint.python": "no-such-python" }');
  await expect(testing.welcome).toContainText('found no Python 3.10 or newer');
  await expect(testing.welcome).not.toContainText('no TestCase class');
  await expect(testing.welcome.getByRole('button', { name: 'Choose Interpreter' })).toBeVisible();

  project.write('test_app.py', waitingTests);
  project.write('.vscode/settings.json', '{}');
  await testing.find('test_waits');
  await workbench.command('Test: Run All Tests');
  await expect(workbench.statusBar).toContainText('Assertpoint: 1 test done, 1 failed');
  project.write('go', '');
  await expect(workbench.statusBar).not.toContainText('Assertpoint:');
});

test('the Command Palette offers only what applies, and opens the walkthrough', async ({ vscode }) => {
  const { workbench } = vscode;
  await workbench.command('Assertpoint: Get Started');
  await expect(workbench.walkthrough).toContainText('Debug a failing test');
  expect(await workbench.commandsOf('Assertpoint')).toEqual([
    'Choose Interpreter',
    'Copy Failure as Markdown',
    'Create Environment',
    'Get Started',
    'Open Manual',
    'Show Failure Panel',
    'Show Log',
  ]);
});
