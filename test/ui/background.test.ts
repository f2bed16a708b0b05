// Plain pytest passes each of these tests of the example.
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

test('an exception in a thread pauses there, shows in the panel and fails its test', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.start('test_guest_gets_no_mail', 'Debug Test');

  await editor.expectPausedOn('address = order.customer.email.lower()');
  await expect(panel.error).toContainText("'NoneType' object has no attribute 'lower'");
  await expect(panel.facts).toContainText('notifier');
  expect(await debug.evaluate('order.customer.name')).toBe("'Guest'");

  await panel.choose('Resume');
  await debug.expectEnded();
  await testing.expectVerdict('test_guest_gets_no_mail', 'Failed');
});

test('an assert in a worker process pauses live there, and can be skipped', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.start('test_instalments_add_up', 'Debug Test');

  await editor.expectPausedOn('assert sum(payments) == order.total');
  await panel.expectPausedAt('assert sum(payments) == order.total');
  await expect(panel.facts).toContainText(/process/i);
  await debug.expectVariable('payments', '[1133, 1133, 1133]');
  expect(await debug.evaluate('__import__("multiprocessing").parent_process() is None')).toBe('False');

  // Only a worker that goes on after the skip can fail at its next line.
  expect(await debug.evaluate('payments.append(1) or len(payments)')).toBe('4');
  await panel.choose('Skip assert');
  await editor.expectPausedOn('assert len(payments) == 3');
  await debug.button('Skip Assert').click();

  await debug.expectEnded();
  await testing.expectVerdict('test_instalments_add_up', 'Failed');
});

test('Run fails the tests with an unread future and a forgotten task', async ({ vscode: { testing } }) => {
  for (const name of ['test_prints_a_label_for_each_order', 'test_dispatch_marks_the_order_shipped']) {
    await testing.start(name, 'Run Test');
    await testing.expectVerdict(name, 'Failed');
  }
});
