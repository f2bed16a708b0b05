// Fix the code at the pause, and go on to green.
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';
import { oneBug } from './support/oneBug';

test.describe.configure({ mode: 'serial' });
test.use({ project: oneBug });

test('a typed fix and one click make 69 tests pass', async ({ vscode }) => {
  const { testing, workbench, debug, editor, project } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.show();
  await expect(testing.row('project')).toBeVisible();
  await workbench.command('Test: Debug All Tests');
  await panel.expectPausedAt('assert label(order)');
  await expect(panel.raisedAt).toContainText(`order["pk"]`);
  await expect(panel.raisedAt).toContainText(`{'id': 1, 'customer': 'Ada'}`);
  await expect(debug.frames).toHaveText(['label (ended)', 'test_label']);
  await expect(debug.button('Retry')).toBeVisible();

  await editor.open('orders.py');
  await editor.typeOver('pk', 'id');
  await expect(panel.actions).toHaveText(['Retry', 'Resume', 'Skip assert', '']);
  await panel.action('Retry').click();
  await debug.expectEnded();
  await testing.show();
  await expect(testing.summary).toHaveText('69/69');
  expect(project.read('orders.py')).toContain('order["id"]');
  expect(project.read('database.log')).toBe('set up\n');
});

test('a refused edit makes Restart test the main button', async ({ vscode }) => {
  const { testing, workbench, debug, editor } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('orders.py');
  await editor.replaceAndSave(oneBug['orders.py'].replace('"pk"', '"id"').replace('"No."', '"Nr"'));
  await workbench.command('Test: Debug All Tests');
  await panel.expectPausedAt('assert label(order)');
  await editor.open('orders.py');
  await editor.typeOver('Nr', 'No.');
  await debug.button('Retry').click();
  await expect(panel.advice).toContainText('orders.py:1: The constant `PREFIX` changed.');
  await expect(panel.actions).toHaveText(['Restart test', 'Resume', 'Skip assert', '']);
  await vscode.page.screenshot({ path: test.info().outputPath('refused.png') });
  await debug.button('Restart Test').click();
  await debug.expectEnded();
  await testing.show();
  await expect(testing.summary).toHaveText('69/69');
});
