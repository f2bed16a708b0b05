// Whatever the fix is in, the user needs one button, and is told what came of it.
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';
import type { VSCode } from './pages/vscode';

test.describe.configure({ mode: 'serial' });
test.setTimeout(400_000);
test.use({
  project: {
    'hello.html': 'Helo, reader\n',
    'shop.py': `from functools import lru_cache
from pathlib import Path

TAX = 19
PAGE = Path(__file__).with_name("hello.html").read_text()


@lru_cache
def width(text):
    return len(text) + 1


def fee(amount):
    return 3
`,
    'test_shop.py': `import shop


def test_width():
    width = shop.width("ab")
    assert width == 2


def test_total():
    assert 100 + shop.TAX == 120


def test_page():
    assert shop.PAGE.startswith("Hello")
`,
    'test_fees.py': `import shop


def test_small():
    assert shop.fee(1) == 3


def test_large():
    assert shop.fee(100) == 5
`,
    '.vscode/launch.json': JSON.stringify({
      configurations: [
        { type: 'assertpoint', request: 'launch', name: 'Long', tests: ['test_fees.py'], confirmWithin: 0 },
      ],
    }),
  },
});

async function tryFix({ editor, page }: VSCode, file: string, old: string, text: string) {
  const panel = new PanelPage(page);
  await editor.open(file);
  await editor.typeOver(old, text);
  await expect(panel.actions).toHaveText(['Try the fix', 'Resume', 'Skip assert', '']);
  await panel.action('Try the fix').click();
}

const shot = ({ page }: VSCode, name: string) =>
  page.screenshot({ path: test.info().outputPath(`${name}.png`) });

test('a cached function, a constant and a template each pass after Try the fix', async ({ vscode }) => {
  const { editor, debug, testing, workbench } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.show();
  await expect(testing.row('project')).toBeVisible();
  await editor.open('test_shop.py');
  await workbench.command('Test: Debug Tests in Current File');
  await panel.expectPausedAt('assert width == 2');
  await tryFix(vscode, 'shop.py', '+ 1', '+ 0');
  await expect(panel.passing).toHaveText('test_width passes now');

  await panel.expectPausedAt('shop.TAX == 120');
  await shot(vscode, 'next-pause');
  await tryFix(vscode, 'shop.py', '19', '21');
  await expect(panel.advice).toHaveText('The test still fails here with your edit.');
  await expect(panel.button('2 failures')).toBeVisible();
  await shot(vscode, 'still-fails');
  await tryFix(vscode, 'shop.py', '21', '20');
  await expect(panel.passing).toHaveText('test_total passes now');

  await panel.expectPausedAt('shop.PAGE');
  await tryFix(vscode, 'hello.html', 'Helo', 'Hello');
  await debug.expectEnded();
  await expect(panel.passing).toHaveText('test_page passes now');
  await expect(panel.confirmation).toHaveText('A fresh run confirms every result.');
  await expect(panel.history).toHaveCount(3);
  await testing.show();
  await expect(testing.summary).toHaveText('3/3');
  await shot(vscode, 'confirmed');
  expect(await panel.accessibilityViolations()).toEqual([]);
});

test('the confirming run shows a test that the fix has broken', async ({ vscode }) => {
  const { editor, debug, testing, workbench } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('test_fees.py');
  await workbench.command('Test: Debug Tests in Current File');
  await panel.expectPausedAt('shop.fee(100)');
  await tryFix(vscode, 'shop.py', 'return 3', 'return 5');
  await debug.expectEnded();
  await expect(panel.confirmation).toContainText('test_small failed, but had passed before');
  await expect(panel.title).toHaveText('test_small');
  await testing.show();
  await testing.expectVerdict('test_small', 'Failed');
  await shot(vscode, 'differs');
});

test('after long tests the confirming run is offered, and then compared too', async ({ vscode }) => {
  const { debug, workbench } = vscode;
  const panel = new PanelPage(vscode.page);
  await workbench.command('Debug: Start Debugging');
  await panel.expectPausedAt('shop.fee(1)');
  await tryFix(vscode, 'shop.py', 'return 5', 'return 3');
  await panel.expectPausedAt('shop.fee(100)');
  await tryFix(vscode, 'shop.py', 'return 3', 'return 5');
  await debug.expectEnded();
  await shot(vscode, 'offered');
  await panel.button('Confirm now').click();
  await expect(panel.confirmation).toContainText('test_small failed, but had passed before');
});
