import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

test.use({ settings: { 'assertpoint.framework': 'unittest' } });

const file = 'tests/test_stock.py';
const name = 'test_shipping_uses_up_the_reservation';

test('pauses before tearDown, skips to the next failure, and Resume fails the test', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open(file);
  await editor.debugTest(`def ${name}`);

  await editor.expectPausedOn('self.assertEqual(levels, {');
  await expect(panel.differences('left')).toContainText(["'reserved': 5", "'available': 2"]);
  await expect(panel.differences('right')).toContainText(["'reserved': 0", "'available': 7"]);
  await debug.expectVariable('levels', "{'shelf': 7, 'reserved': 5, 'available': 2}");
  expect(await debug.evaluate('"pytest" in __import__("sys").modules')).toBe('False');
  // tearDown closes the database that this reads.
  expect(await debug.evaluate('self.stock.levels("espresso")["shelf"]')).toBe('7');

  await panel.choose('Skip assert');
  await editor.expectPausedOn('self.assertGreaterEqual(');
  await panel.expectPausedAt('self.assertGreaterEqual(');
  await panel.choose('Resume');

  await debug.expectEnded();
  await testing.expectVerdict(name, 'Failed');
  await expect(editor.testMessages.filter({ hasText: '2 not greater than or equal to 7' })).toBeVisible();
});

test('Mark xfail writes expectedFailure, and the next run does not pause', async ({ vscode }) => {
  const { editor, debug, testing, project } = vscode;
  const panel = new PanelPage(vscode.page);
  const before = project.read(file);
  await editor.open(file);
  await editor.debugTest(`def ${name}`);

  await panel.expectPausedAt('self.assertEqual(levels, {');
  await panel.choose('Mark xfail');
  await vscode.workbench.answer('shipping keeps the reservation');
  await debug.expectEnded();
  await testing.expectVerdict(name, 'Skipped');
  await expect
    .poll(() => project.read(file))
    .toBe(before.replace(`def ${name}`, '@unittest.expectedFailure\n    $&'));

  await editor.debugTest('class StockTest');
  await testing.expectVerdict('test_unknown_product_has_no_stock', 'Passed');
  await debug.expectEnded();
  await testing.expectVerdict(name, 'Skipped');
});
