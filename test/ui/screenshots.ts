// The pictures in media/screenshots. `node scripts/screenshots.mjs` runs this.
import path from 'node:path';
import { PanelPage } from './panelPage';
import type { VSCode } from './pages/vscode';
import { test } from './support/fixtures';

async function shoot({ page, workbench }: VSCode, name: string): Promise<void> {
  await workbench.hideBottomPanel();
  await page.mouse.move(800, 10);
  // The webview is painted by a process of its own, a frame or two after it was resized.
  await new PanelPage(page).title.evaluate(async () => {
    for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
  });
  await page.screenshot({ path: path.resolve(__dirname, '../../media/screenshots', name) });
}

test('pause.png', async ({ vscode }) => {
  const { editor, debug } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('tests/test_notifier.py');
  await editor.debugTest('def test_confirms_a_batch_of_orders');
  await panel.expectPausedAt('address = ');
  await panel.choose('Resume');
  await panel.expectPausedAt('assert notifier.outbox == {');
  await debug.expectVariable('notifier', /Notifier/);
  await shoot(vscode, 'pause.png');
});

test('worker.png', async ({ vscode }) => {
  await vscode.editor.open('tests/test_background.py');
  await vscode.editor.debugTest('def test_instalments_add_up');
  await new PanelPage(vscode.page).expectPausedAt('assert sum(payments)');
  await vscode.debug.expectVariable('payments', '[1133, 1133, 1133]');
  await shoot(vscode, 'worker.png');
});

const pricing = `TAX_PERCENT = {"food": 7, "other": 91}


def tax(net):
    rate = TAX_PERCENT["other"]
    return net * rate // 100


def total(prices):
    net = sum(prices)
    return net + tax(net)
`;
const testOfPricing = `from pricing import total


def test_total():
    gross = total([60, 40])
    assert gross == 119
`;

test.describe(() => {
  test.use({
    project: { 'pricing.py': pricing, 'test_pricing.py': testOfPricing },
    settings: { 'assertpoint.record': 'always' },
  });

  test('rewind.png', async ({ vscode }) => {
    const { editor, debug } = vscode;
    const panel = new PanelPage(vscode.page);
    await editor.open('test_pricing.py');
    await editor.debugTest('def test_total');
    await editor.expectPausedOn('assert gross');
    await panel.calls.filter({ hasText: 'tax(net=100) → 91' }).click();
    await editor.expectPausedOn('rate = ');
    await debug.button('Step Over').click();
    await debug.expectVariable('rate', '91');
    await shoot(vscode, 'rewind.png');
  });
});
