import type { VSCode } from './pages/vscode';
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const markup = '<img src=x onerror=alert(1)><a href="command:a.b">a</a> [b](command:a.b) $(bug)';

const tests = `import concurrent.futures
import pytest, threading
import pricing


def test_order():
    def fetch(item):
        raise ConnectionError("no route")

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        for item in range(1000):
            pool.submit(fetch, item)
    print("checking out")
    order = {"id": 7, "rows": list(range(50)), "to": {"city": "Oslo"}}
    assert order == {"id": 7, "rows": list(range(50)), "to": {"city": "Olso"}}
    pricing.total(order)


def test_large():
    text = "".join(f"line number {n} of it\\n" for n in range(35_000))
    assert text == text.replace("number 31000 ", "numbr 31000 ")


def test_thread():
    thread = threading.Thread(target=pricing.total, args=[{}], name="pricer")
    thread.start()
    thread.join()


MARKUP = ${JSON.stringify(markup)}


@pytest.mark.parametrize("value", [MARKUP])
def test_markup(value):
    print(value)
    assert value == "", value
`;

const counts = `def test_counts():
    count = 2
    assert count == 3
    assert count == 4
    assert count == 5
`;

const pricing = `def total(order):
    try:
        return order["prices"]
    except KeyError as error:
        raise ValueError("order without prices") from error
`;

const settingsFile = '.vscode/settings.json';

test.use({
  project: { 'test_panel.py': tests, 'test_counts.py': counts, 'pricing.py': pricing, [settingsFile]: '{}' },
});

async function debug(vscode: VSCode, name: string, file = 'test_panel.py'): Promise<PanelPage> {
  await vscode.editor.open(file);
  await vscode.editor.debugTest(`def ${name}`);
  return new PanelPage(vscode.page);
}

function tabsOfGroup({ page }: VSCode, index: number) {
  return page.locator('.editor-group-container').nth(index).locator('.tab .label-name');
}

test("shows a diff, the workers' exceptions and a cause, and never covers the source", async ({ vscode }) => {
  const panel = await debug(vscode, 'test_order');
  await panel.expectPausedAt('assert order ==');
  await expect(panel.differences('left')).toHaveText(["'city': 'Oslo',"]);
  await expect(panel.differences('right')).toHaveText(["'city': 'Olso',"]);
  await expect(panel.error).toContainText("First difference at ['to']['city']: 'Oslo' != 'Olso'");
  await expect(panel.section('Output')).toContainText('checking out');
  await expect(vscode.page.locator('.editor-group-container').first()).toHaveClass(/ active/);

  await panel.choose('Skip assert');
  await expect(panel.error).toContainText('order without prices');
  await expect(panel.section('Traceback')).toContainText("Caused by KeyError: 'prices'");
  await expect(panel.history.filter({ hasText: 'Assert skipped' })).toHaveCount(1);
  await vscode.editor.expectPausedOn('raise ValueError');
  await panel.section('Traceback').getByRole('button', { name: 'test_panel.py:16' }).click();
  await expect(vscode.editor.root).toHaveAttribute('data-uri', /test_panel\.py$/);
  await expect(tabsOfGroup(vscode, 1)).toHaveText(['Assertpoint']);

  await expect(panel.origins).toHaveText([/^Future in ThreadPoolExecutor/]);
  await expect(panel.backgroundExceptions).toHaveText([/^ConnectionError: no route ×1,000.*item0/]);
  await panel.backgroundExceptions.getByRole('combobox').selectOption({ index: 999 });
  await expect(panel.backgroundExceptions).toContainText('item999');

  await panel.button('Copy as Markdown').click();
  await expect
    .poll(() => vscode.page.evaluate(() => navigator.clipboard.readText()))
    .toContain('ValueError: order without prices');
});

test('works by keyboard, and marks the source until it changes', async ({ vscode }) => {
  const panel = await debug(vscode, 'test_counts', 'test_counts.py');
  const { keyboard } = vscode.page;
  const marks = () =>
    vscode.editor.root
      .locator('.view-line span[class*=TextEditorDecorationType]')
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span, '::after').content))
      .then((contents) => contents.filter((content) => content !== 'none').sort());
  await panel.expectPausedAt('count == 3');
  await expect.poll(marks).toEqual(['"2 != 3 · count = 2"']);

  await vscode.editor.expectPausedOn('count == 3');
  await panel.action('Resume').focus();
  await keyboard.press('Tab');
  await keyboard.press('Tab');
  await expect(panel.action('Skip assert')).toBeFocused();
  await keyboard.press('Enter');
  await panel.expectPausedAt('count == 4');
  await expect.poll(marks).toEqual(['"2 != 4 · count = 2"', '"failed, skipped"']);

  await vscode.editor.expectPausedOn('count == 4');
  await panel.history.last().press('Enter');
  await expect(panel.status).toHaveText('Assert skipped');
  await expect(panel.action('Resume')).toBeDisabled();
  await panel.button('Go to the pause').press('Enter');
  await panel.expectPausedAt('count == 4');

  await expect(panel.action('Resume')).toHaveAttribute('title', /\(Ctrl\+; R\)$/);
  await panel.action('Skip assert').press('Control+;');
  await keyboard.press('r');
  await expect(panel.status).toHaveText('Resumed · Test failed');
  await expect.poll(marks).toEqual(['"failed, skipped"']);
  await vscode.editor.replaceAndSave(`${counts}# edited\n`);
  await expect.poll(marks).toEqual([]);
});

test('an action that cannot work is disabled and says why', async ({ vscode }) => {
  const panel = await debug(vscode, 'test_thread');
  await expect(panel.status).toContainText('Paused');
  await expect(panel.facts).toContainText('Thread pricer, started at test_panel.py:');
  await expect(panel.action('Skip assert')).toBeDisabled();
  const reason = await panel.action('Skip assert').getAttribute('title');
  await expect(panel.obstacles).toHaveText([`Skip assert, Retry, Skip for this run: ${reason}`]);
  expect(await panel.accessibilityViolations()).toEqual([]);
});

test('folds a large operand, and comes back as it was after being hidden', async ({ vscode }) => {
  const panel = await debug(vscode, 'test_large');
  await expect(panel.differences('right')).toHaveText(['line numbr 31000 of it']);
  await panel.button('30,998 equal lines').click();
  await expect(panel.section('Comparison')).toContainText('line number 99 of it');
  expect(await panel.frame.locator('*').count()).toBeLessThan(2000);

  // VS Code learns of a click inside a webview only by polling, but of one on its tab at once.
  await tabsOfGroup(vscode, 1).click();
  await expect(vscode.page.locator('.editor-group-container.active.locked')).toBeVisible();
  await vscode.workbench.command('View: Unlock Editor Group');
  await vscode.workbench.command('File: New Untitled Text File');
  await expect(vscode.page.locator('iframe.webview')).toHaveCount(0);
  await vscode.workbench.command('Assertpoint: Show Failure Panel');
  await panel.expectPausedAt('assert text ==');
  await expect(panel.button('30,998 equal lines')).toHaveAttribute('aria-expanded', 'true');

  await panel.button('Open in the diff editor').click();
  await expect(tabsOfGroup(vscode, 0).filter({ hasText: 'Left ↔ Right' })).toBeVisible();
  await expect(vscode.page.locator('.monaco-diff-editor')).toContainText('numbr');
});

test('markup and command links from a test stay text, in a panel opened with no editor open', async ({
  vscode,
}) => {
  const panel = new PanelPage(vscode.page);
  await vscode.testing.start('test_markup', 'Debug Test');
  for (const part of [
    panel.title,
    panel.error,
    panel.value('value'),
    panel.differences('left'),
    panel.section('Output'),
  ]) {
    await expect(part).toContainText(markup);
  }
  await expect(tabsOfGroup(vscode, 0)).toHaveText([/^test_panel/]);
  await expect(panel.frame.locator('img, a, .codicon-bug')).toHaveCount(0);
});

test('axe finds no violation in any kind of theme, wide or at 320 px', async ({ vscode }) => {
  const panel = await debug(vscode, 'test_order');
  await panel.expectPausedAt('assert order ==');
  const body = panel.frame.locator('body');
  const size = vscode.page.viewportSize()!;
  for (const [theme, width] of [
    ['Light Modern', 1900],
    ['Default High Contrast', 990],
    ['Dark Modern', 990],
  ] as const) {
    vscode.project.write(settingsFile, JSON.stringify({ 'workbench.colorTheme': theme }));
    await vscode.page.setViewportSize({ ...size, width });
    await expect(body).toHaveAttribute('data-vscode-theme-id', theme);
    expect(await panel.accessibilityViolations()).toEqual([]);
    expect(await body.evaluate((page) => page.scrollWidth - page.clientWidth)).toBe(0);
  }
  expect(await body.evaluate(() => innerWidth)).toBeLessThanOrEqual(320);
  await vscode.page.setViewportSize(size);
});

test.describe('with panel.open set to never', () => {
  test.use({
    project: {
      'test_counts.py': counts,
      [settingsFile]: '{"assertpoint.panel.open": "never"}',
    },
  });

  test('the panel opens only when asked for', async ({ vscode }) => {
    const panel = await debug(vscode, 'test_counts', 'test_counts.py');
    await vscode.editor.expectPausedOn('count == 3');
    await expect(vscode.workbench.tabs).toHaveCount(1);
    await vscode.workbench.command('Assertpoint: Show Failure Panel');
    await panel.expectPausedAt('count == 3');
  });
});
