// Tests that run on another side, and a script in the terminal.
import { Isolated, remoteRoot } from '../remote/support/isolation';
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const other = new Isolated('${workspaceFolder}');
other.side.write(
  'lib/payments.py',
  'def charge(split, total):\n    return split(total)  # only on that side',
);

test.use({
  project: {
    'instalments.py': 'def split(total):\n    return [total // 3] * 3\n',
    'test_instalments.py': `import multiprocessing

import instalments

def check(total):
    import payments

    assert sum(payments.charge(instalments.split, total)) == total

def test_in_a_worker():
    worker = multiprocessing.get_context("spawn").Process(target=check, args=(100,))
    worker.start()
    worker.join()

def test_with_no_total():
    check(None)
`,
    'ask.py': 'name = input("Name? ")\nassert name == "Ada"\n',
  },
  settings: { 'assertpoint.launcher': other.launcher },
});

test('through a launcher: discover, pause in a worker, fix the code, and end green', async ({ vscode }) => {
  const { testing, debug, editor } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.start('test_in_a_worker', 'Debug Test');
  await editor.expectPausedOn('assert sum(payments.charge');
  await expect(panel.facts).toContainText(/process/i);
  expect(await debug.evaluate('__file__')).toBe(`'${remoteRoot}/test_instalments.py'`);

  await editor.open('instalments.py');
  await editor.replaceAndSave('def split(total):\n    return [total // 3] * 2 + [total - total // 3 * 2]\n');
  await debug.button('Try the Fix').click();
  await debug.expectEnded();
  await testing.expectVerdict('test_in_a_worker', 'Passed');
});

test('a file that only that side has opens from the panel and the Call Stack', async ({ vscode }) => {
  const { testing, debug, editor } = vscode;
  await testing.start('test_with_no_total', 'Debug Test');
  await editor.expectPausedOn('return [total // 3]');
  await new PanelPage(vscode.page).frame.getByText('payments.py:2').click();
  await expect(editor.root).toContainText('# only on that side');
  await expect(vscode.workbench.editorGroups.first()).not.toHaveClass(/ locked/);
  await editor.open('instalments.py');
  await debug.show();
  await debug.frames.filter({ hasText: 'charge' }).click();
  await expect(editor.root).toContainText('# only on that side');
  await vscode.page.screenshot({ path: test.info().outputPath('remote-file.png') });
});

test('F5 on a script gives it the terminal', async ({ vscode }) => {
  const { debug, editor, page } = vscode;
  await editor.open('ask.py');
  await vscode.workbench.command('Debug: Start Debugging');
  await vscode.terminal.answer('Name?', 'Grace');
  await editor.expectPausedOn('assert name == "Ada"');
  await page.screenshot({ path: test.info().outputPath('terminal.png') });
  await debug.expectVariable('name', "'Grace'");
});
