import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

test('Debug at the gutter icon pauses with the test alive, and Resume fails it', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('tests/test_export.py');
  await editor.debugTest('def test_export_has_a_row_for_each_order');

  await editor.expectPausedOn('assert first ==');
  await panel.expectPausedAt('assert first ==');
  await expect(panel.differences('left')).toContainText(["'34.0'"]);
  await expect(panel.differences('right')).toContainText(["'34.00'"]);
  await debug.show();
  await expect(debug.frames.first()).toHaveText('test_export_has_a_row_for_each_order');
  await debug.expectVariable('first', "['1001', 'Corner Cafe', 'DE', '34.0']");
  expect(await debug.evaluate('report.closed')).toBe('False');

  await panel.choose('Resume');
  await debug.expectEnded();
  await testing.expectVerdict('test_export_has_a_row_for_each_order', 'Failed');
  await editor.expectTestMessageOn('assert first ==');
  await expect(editor.testMessages).toContainText(['34.0']);

  // The panel was clicked last, and the next file must not cover it.
  await editor.open('tests/test_orders.py');
  await expect(panel.status).toBeVisible();
});

test('the panel shows the exception of the thread beside the assert that it broke', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.start('test_confirms_a_batch_of_orders', 'Debug Test');

  await editor.expectPausedOn('address = order.customer.email.lower()');
  await debug.button('Resume').click();

  await editor.expectPausedOn('assert notifier.outbox == {');
  await panel.expectPausedAt('assert notifier.outbox == {');
  await expect(panel.differences('right').first()).toContainText('1003');
  await expect(panel.origins).toContainText(['notifier']);
  await expect(panel.backgroundExceptions).toContainText(["'NoneType' object has no attribute 'lower'"]);

  await debug.button('Continue').click();
  await debug.expectEnded();
  await testing.expectVerdict('test_confirms_a_batch_of_orders', 'Failed');
});

test('Skip assert goes on in the same test to the next failure', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('tests/test_orders.py');
  await editor.debugTest('def test_cancelling_refunds_the_order');

  await editor.expectPausedOn('assert order.status == "cancelled"');
  expect(await debug.evaluate('(order.__setattr__("coupon", "KEPT"), order.coupon)[1]')).toBe("'KEPT'");
  await panel.choose('Skip assert');

  await editor.expectPausedOn('assert order.refunded == order.total');
  expect(await debug.evaluate('order.coupon')).toBe("'KEPT'");
  await debug.button('Skip Assert').click();

  await debug.expectEnded();
  await testing.expectVerdict('test_cancelling_refunds_the_order', 'Failed');
  await expect(editor.testMessages).toHaveCount(2);
});

test('Mark xfail ends the test xfailed and writes the marker', async ({ vscode }) => {
  const { editor, debug, testing, project } = vscode;
  const panel = new PanelPage(vscode.page);
  const before = project.read('tests/test_pricing.py');
  const reported = project.lineOf('tests/test_pricing.py', 'assert bill == {');
  await editor.open('tests/test_pricing.py');
  await editor.debugTest('def test_invoice_with_a_coupon');

  await editor.expectPausedOn('assert bill == {');
  await debug.button('Mark xfail').click();
  await vscode.workbench.answer('tax ignores "coupons"');

  await debug.expectEnded();
  await expect(panel.status).toContainText('xfailed');
  await testing.expectVerdict('test_invoice_with_a_coupon', 'Skipped');
  const marker =
    '@pytest.mark.xfail(reason="tax ignores \\"coupons\\"", raises=AssertionError, strict=True)\n';
  await expect
    .poll(() => project.read('tests/test_pricing.py'))
    .toBe(before.replace('def test_invoice_with_a_coupon', `${marker}$&`));
  await expect(editor.highlightedLines).toHaveCount(1);
  const notices = await vscode.workbench.notifications();
  await expect(notices.filter({ hasText: 'Marked' })).toContainText(
    /test_invoice_with_a_coupon xfail at tests\/test_pricing.py:\d+/,
  );
  await vscode.page.keyboard.press('Escape');

  await editor.goTo('import ');
  await panel.button(`test_pricing.py:${reported}`).first().click();
  await expect(vscode.workbench.statusBar).toContainText(`Ln ${reported + 1},`);
});

test('F5 without a launch.json debugs the open file, and Stop ends its process', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  await editor.open('tests/test_catalog.py');
  await vscode.page.keyboard.press('F5');

  // Before this fixture error come three green tests, one of them with pytest.raises.
  await editor.expectPausedOn('return Product(');
  await debug.show();
  await expect(debug.frames).toContainText(['parse_product', 'load_catalog', 'supplier_catalog']);
  const pid = Number(await debug.evaluate('__import__("os").getpid()'));
  expect(process.kill(pid, 0)).toBe(true);

  await debug.stop();
  await expect(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH')).toPass({ timeout: 15_000 });
  await testing.expectVerdict('test_missing_file_is_an_error', 'Passed');
});
