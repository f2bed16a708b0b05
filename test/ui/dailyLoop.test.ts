// Run, read, debug, fix and run again, in a small window. The tests are the steps of one story.
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const shop = (prices: string) => `def price(item):\n    return ${prices}[item]\n`;

const tests = `import pytest
import shop


def test_order():
    customer = "Ada"
    want = {f"line {n}": {"sku": f"sku-{n}", "count": n} for n in range(20)}
    got = {**want, "line 13": {"sku": "sku-13", "count": 31}}
    assert got == want


@pytest.mark.parametrize("item", ["tea", "cake", "pie"])
def test_price(item):
    total = shop.price(item)
    assert total > 0
`;

const launch = { type: 'assertpoint', request: 'launch', name: 'Cake', args: ['-k', 'cake'] };

test.describe.configure({ mode: 'serial' });
test.use({
  project: {
    'shop.py': shop('{}'),
    'test_shop.py': tests,
    '.vscode/launch.json': JSON.stringify({ configurations: [launch] }),
  },
});
test.beforeEach(({ vscode }) => vscode.page.setViewportSize({ width: 1280, height: 720 }));

test('a pause shows the diff and the variables unasked, and Stop erases no failure', async ({ vscode }) => {
  const { testing, workbench, debug, editor } = vscode;
  const panel = new PanelPage(vscode.page);
  await testing.show();
  await expect(testing.row('project')).toBeVisible();
  await workbench.command('Test: Run All Tests');
  await expect(testing.summary).toHaveText('0/4');
  await testing.expectIdle();

  await workbench.command('Test: Debug Failed Tests');
  await panel.expectPausedAt('assert got == want');
  await editor.expectPausedOn('assert got == want');
  await expect(debug.variable('customer')).toHaveText("'Ada'");
  for (const part of [panel.firstDifference, panel.differences('left'), panel.differences('right')])
    await expect(part).toBeInViewport({ ratio: 1 });
  const [diff, dump] = await Promise.all([
    panel.differences('right').boundingBox(),
    panel.value('got').boundingBox(),
  ]);
  expect(diff!.y).toBeLessThan(dump!.y);

  await expect(panel.actions).toHaveText(['Resume', 'Resume all like this', 'Skip assert', '']);
  await panel.action('More actions').press('Enter');
  await expect(panel.menuItems).toContainText([
    'Mark xfail',
    'Try the fix',
    'Retry',
    'Restart test',
    'Skip for this run',
    'Skip test',
  ]);
  await vscode.page.keyboard.press('ArrowUp');
  await expect(panel.menuItems.last()).toBeFocused();
  expect(await panel.accessibilityViolations()).toEqual([]);
  await vscode.page.keyboard.press('Escape');
  await expect(panel.action('More actions')).toBeFocused();

  await debug.stop();
  await expect(panel.status).toHaveText('Stopped · Test failed');
  await testing.show();
  await testing.expectIdle();
  await expect(testing.summary).toHaveText('0/1');
  await workbench.command('Test: Rerun Failed Tests');
  await expect(testing.summary).toHaveText('0/4');
  await testing.expectIdle();
});

test('a message in Test Results leads to the panel and to the debugger', async ({ vscode }) => {
  const { results, debug } = vscode;
  const panel = new PanelPage(vscode.page);
  const message = await results.open("KeyError: 'tea'");
  await expect(message.getByRole('button', { name: 'Mark xfail' })).toBeVisible();
  await message.getByRole('button', { name: 'Show in Failure Panel' }).click();
  await expect(panel.title).toHaveText('test_price[tea]');
  await expect(panel.groups).toContainText(['3 KeyError at shop.py:2', 'test_order']);
  expect(await panel.accessibilityViolations()).toEqual([]);

  await expect(results.messageButton).toHaveText('Debug Test');
  await results.messageButton.click();
  await panel.expectPausedAt('total = shop.price(item)');
  await panel.choose('Skip assert');
  await expect(panel.history.last()).toContainText('Statement skipped');
  await debug.stop();
});

test('the panel repeats a run, its failures or a group, and closes when they pass', async ({ vscode }) => {
  const { workbench, project, debug } = vscode;
  const panel = new PanelPage(vscode.page);
  await workbench.command('Test: Debug All Tests');
  await panel.expectPausedAt('assert got == want');
  await debug.stop();
  await panel.choose('Run again');
  await expect(panel.facts).toContainText('4 failures in 2 groups');

  project.write('shop.py', shop('{"tea": 3}'));
  await panel.button('Run all failures').click();
  await expect(panel.facts).toContainText('3 failures in 2 groups');
  await panel.button('Debug this group').click();
  await panel.expectPausedAt('total = shop.price(item)');
  await expect(panel.title).toHaveText('test_price[cake]');
  await panel.choose('Resume all like this');
  await expect(panel.facts).toContainText('2 failures in 1 group');

  project.write('shop.py', shop('{"tea": 3, "cake": 4, "pie": 5}'));
  await expect(workbench.editorGroups).toHaveCount(2);
  await panel.choose('Debug again');
  await expect(workbench.editorGroups).toHaveCount(1);
  await debug.expectEnded();
});

test('a run from launch.json is repeated with its own arguments', async ({ vscode }) => {
  const { workbench, project, debug } = vscode;
  const panel = new PanelPage(vscode.page);
  project.write('shop.py', shop('{}'));
  await workbench.command('Debug: Start Debugging');
  await panel.expectPausedAt('total = shop.price(item)');
  await panel.choose('Resume');
  await expect(panel.status).toHaveText('Resumed · Test failed');
  await debug.expectEnded();
  await panel.choose('Run again');
  await expect(panel.status).toHaveText('Test failed');
  await expect(panel.action('Run again')).toBeVisible();
  await expect(panel.history).toHaveText([/^test_price\[cake]/]);
  await debug.expectEnded();
});

test('the first right-click offers the commands, and they act on the clicked statement', async ({
  vscode,
}) => {
  const { editor, workbench, breakpoints } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('test_shop.py');
  await editor.goTo('assert got == want');
  // The palette has this command once the language server has read the file.
  await workbench.command('Assertpoint: Never Break on This Assert');
  await editor.expectConditionalBreakpointOn('assert got == want');
  await breakpoints.removeAll();
  await editor.goTo('import shop');
  for (const statement of ['assert total > 0', 'total = shop.price(item)']) {
    await workbench.command('Assertpoint: Show Failure Panel');
    await panel.expectFocused();
    await editor.rightClickOnce(statement);
    await workbench.chooseIn('Assertpoint', 'Break When This Assert Fails');
    await editor.expectConditionalBreakpointOn(statement);
    await breakpoints.removeAll();
  }
});

test('a reload leaves no empty group, and the walkthrough knows what was done', async ({ vscode }) => {
  const { editor, workbench } = vscode;
  await editor.open('test_shop.py');
  await workbench.command('Assertpoint: Show Failure Panel');
  await expect(workbench.editorGroups.last()).toHaveClass(/ locked/);
  await workbench.reload();
  await expect(workbench.tabs).toHaveText(['test_shop.py']);
  await expect(workbench.editorGroups).toHaveCount(1);

  await workbench.command('Assertpoint: Get Started');
  await expect(workbench.tickedSteps).toHaveCount(3);
});
