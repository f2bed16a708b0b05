// A handler has caught the error and raised it later, so the function that raised it has ended.
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const shop = `open_requests = []

def price(name):
    return {"tea": 3}[name]

def serve(name):
    open_requests.append(name)
    try:
        return price(name)
    except KeyError as error:
        failure = error
    open_requests.clear()
    raise failure
`;

test.use({
  settings: { 'assertpoint.record': 'never' },
  project: {
    'shop.py': shop,
    'test_shop.py': 'from shop import serve\n\ndef test_rum():\n    assert serve("rum") == 5',
  },
});

test('one link in the panel pauses at the raise, with a recording', async ({ vscode }, info) => {
  const { editor, debug, page } = vscode;
  const panel = new PanelPage(page);
  await editor.open('test_shop.py');
  await editor.debugTest('def test_rum');
  await expect(panel.raiseOffer).toContainText('This test was not recorded, and price() has ended.');
  await debug.button('Step Back').click();
  const notifications = await vscode.workbench.notifications();
  await expect(notifications.filter({ hasText: 'To step back' })).toBeVisible();
  await page.screenshot({ path: info.outputPath('offer.png') });
  await page.keyboard.press('Escape');

  await panel.button('Restart test with a recording').click();
  await expect(panel.section('How it got here')).toBeVisible();
  await expect(panel.raiseOffer).toBeHidden();
  await editor.expectPausedOn('return {"tea": 3}[name]');
  expect(await debug.evaluate('open_requests')).toBe("['rum']");
});
