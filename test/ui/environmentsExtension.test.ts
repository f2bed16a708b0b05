// Beside a stand-in for Microsoft's Python Environments extension, with the part of its API that we use.
import { execFileSync } from 'node:child_process';
import { python } from '../support/project';
import { expect, test } from './support/fixtures';

const manifest = {
  ...{ name: 'vscode-python-envs', publisher: 'ms-python', version: '0.0.1', engines: { vscode: '^1.96.0' } },
  main: './main.js',
};

/** Its list of environments has only one, which it picks at once. */
const main = `
  const vscode = require('vscode');
  exports.activate = () => {
    const changed = new vscode.EventEmitter();
    let chosen;
    vscode.commands.registerCommand('python-envs.set', () => changed.fire({ new: (chosen = 'chosen/bin/python') }));
    return {
      onDidChangeEnvironment: changed.event,
      getEnvironment: async (scope) => chosen && { execInfo: { run: { executable: vscode.Uri.joinPath(scope, chosen).fsPath } } },
    };
  };
`;

test.use({
  project: {
    'test_app.py': 'import unittest\nclass App(unittest.TestCase):\n    def test_app(self): pass\n',
    '.other/package.json': JSON.stringify(manifest),
    '.other/main.js': main,
  },
  otherExtension: '.other',
});

test('tests are found again with the interpreter that is chosen there', async ({ vscode }) => {
  const { workbench, testing, project } = vscode;
  execFileSync(python, ['-m', 'venv', '--without-pip', project.path('chosen')]);
  await testing.show();
  await expect(testing.row('project')).toHaveAttribute('aria-label', /pytest/);
  await workbench.command('Assertpoint: Choose Interpreter');
  // The chosen one has no pytest.
  await expect(testing.row('project')).toHaveAttribute('aria-label', /unittest/);
});
