// Fix the code at the pause, and go on to green.
import { swapsAreKnownSafe } from '../support/editing';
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
  await expect(debug.button('Try the Fix')).toBeVisible();

  await editor.open('orders.py');
  await editor.typeOver('pk', 'id');
  await expect(panel.actions).toHaveText(['Try the fix', 'Resume', 'Skip assert', '']);
  await panel.action('Try the fix').click();
  await debug.expectEnded();
  await expect(panel.passing).toHaveText('test_label[1] passes now');
  await expect(panel.confirmation).toHaveText('A fresh run confirms every result.');
  await testing.show();
  await expect(testing.summary).toHaveText('69/69');
  expect(project.read('orders.py')).toContain('order["id"]');
  // Once for the fix and all 69 tests, and once for the confirming run.
  expect(project.read('database.log')).toBe('set up\n'.repeat(swapsAreKnownSafe ? 2 : 3));
});
