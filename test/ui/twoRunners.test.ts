// Beside a stand-in for Microsoft's Python extension, which the tests cannot install.
import { expect, test } from './support/fixtures';

const scoped = (type: string) => ({ type, scope: 'resource' });
const manifest = {
  ...{ name: 'python', publisher: 'ms-python', version: '0.0.1', engines: { vscode: '^1.96.0' } },
  ...{ main: './main.js', activationEvents: ['*'] },
  contributes: {
    configuration: {
      properties: {
        'python.testing.unittestEnabled': scoped('boolean'),
        'python.testing.unittestArgs': scoped('array'),
      },
    },
  },
};

/** As the real one, it lists the test for as long as its switch is on. */
const main = `
  const vscode = require('vscode');
  exports.activate = () => {
    const [folder] = vscode.workspace.workspaceFolders;
    const controller = vscode.tests.createTestController('python-tests', 'Python Tests');
    const item = controller.createTestItem('theirs', 'their_test', vscode.Uri.joinPath(folder.uri, 'shop_tests.py'));
    const update = () =>
      controller.items.replace(vscode.workspace.getConfiguration('python', folder).get('testing.unittestEnabled') ? [item] : []);
    vscode.workspace.onDidChangeConfiguration(update);
    update();
    return { environments: { onDidChangeActiveEnvironmentPath: () => ({ dispose() {} }), getActiveEnvironmentPath: () => ({ path: 'python' }) } };
  };
`;

test.use({
  project: {
    // Only the Python extension's default pattern matches this name.
    'shop_tests.py': 'import unittest\nclass Shop(unittest.TestCase):\n    def test_total(self): pass\n',
    '.other/package.json': JSON.stringify(manifest),
    '.other/main.js': main,
  },
  settings: { 'python.testing.unittestEnabled': true },
  otherExtension: '.other',
});

test('one click settles which extension runs tests, and the status bar warns until then', async ({
  vscode,
}) => {
  const { workbench, testing, project } = vscode;
  const warning = workbench.statusBar.getByText('Tests run twice');
  const settings = () => JSON.parse(project.read('.vscode/settings.json') || '{}') as object;
  const choose = async (name: string) => {
    const question = (await workbench.notifications()).filter({ hasText: 'runs a test twice' });
    await question.getByRole('button', { name }).click();
    await expect(warning).toBeHidden();
  };
  await expect(warning).toBeVisible();
  await testing.show();
  await expect(testing.row('their_test').or(testing.row('Python Tests')).first()).toBeVisible();
  await workbench.command('Notifications: Clear All Notifications');
  await warning.click();
  await choose('Use Assertpoint');
  await expect.poll(settings).toEqual({
    'python.testing.unittestEnabled': false,
    'assertpoint.framework': 'unittest',
    'assertpoint.args': ['-p', '*test*.py'],
  });
  await testing.start('test_total', 'Run Test');
  await testing.expectVerdict('test_total', 'Passed');

  const theirs = {
    'python.testing.unittestEnabled': true,
    'python.testing.unittestArgs': ['-p', 'shop*.py'],
  };
  project.write('.vscode/settings.json', JSON.stringify(theirs));
  await expect(warning).toBeVisible();
  await choose('Use the Python Extension');
  await expect.poll(settings).toEqual({ ...theirs, 'assertpoint.listTests': false });
  await expect(testing.row('test_total')).toBeHidden();
  await testing.find('their_test');
});
