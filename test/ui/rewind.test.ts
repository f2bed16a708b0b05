// marshmallow, with a bug three calls below an assert.
import { ensureOwnPython } from '../suites/environments';
import { checkOut, suites } from '../suites/suites';
import { python } from '../support/project';
import { pythonMinor } from '../support/rewinding';
import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const fields = 'src/marshmallow/fields.py';
const settingsFile = '.vscode/settings.json';
const markup = '<img src=x onerror=alert(1)>';

const many = `import pytest
from marshmallow import Schema, fields


@pytest.mark.parametrize("size", [40, 0])
def test_many(size):
    schema = Schema.from_dict({"age": fields.Int(), "name": fields.Str()})(many=True)
    people = [{"age": age, "name": "${markup}"} for age in range(size)]
    count = len(schema.dump(people))
    assert count == 0
`;

test.describe.configure({ mode: 'serial' });
test.use({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  project: async ({}, use) => {
    const suite = suites.find(({ name }) => name === 'marshmallow')!;
    const { project } = await checkOut(suite, python);
    const own = await ensureOwnPython(suite.name, suite.needs!);
    project.replace(fields, 'return self.num_type(value)', 'return self.num_type(value + 1)');
    project.write('tests/test_many.py', many);
    const settings = {
      'assertpoint.python': own,
      'assertpoint.env': { PYTHONPATH: 'src' },
      'assertpoint.record': pythonMinor(own) < 12 ? 'always' : undefined,
    };
    project.write(settingsFile, JSON.stringify(settings));
    await use(project.root);
  },
});
// The first time, it downloads the suite.
test.setTimeout(400_000);

test('a bug three calls below an assert is found and fixed without a breakpoint', async ({ vscode }) => {
  const { editor, debug, testing } = vscode;
  const panel = new PanelPage(vscode.page);
  await editor.open('tests/test_serialization.py');
  await editor.debugTest('def test_integer_field(');
  await panel.expectPausedAt('== 42');
  await editor.expectPausedOn('== 42');
  const culprit = panel.calls.filter({ hasText: 'Number._format_num(value=42) → 43' });
  await expect(culprit).toHaveAttribute('aria-level', '3');

  await culprit.click();
  await editor.expectPausedOn('return self.num_type(value + 1)');
  await expect(culprit).toHaveAttribute('aria-selected', 'true');
  await expect(panel.pastBar).toContainText('In the past, at fields.py:');
  await expect(debug.frames).toHaveText([
    '_format_num (past)',
    '_serialize (past)',
    'serialize (past)',
    /^test_integer_field/,
  ]);
  await debug.expectVariable('value', '42');

  await debug.button('Step Back').click();
  await editor.expectPausedOn('ret: _NumT = self._format_num(value)');
  await debug.button('Step Over').click();
  await debug.expectVariable('ret', '43');
  await debug.chooseForVariable('ret', 'Go to Last Change');
  await editor.expectPausedOn('ret: _NumT = self._format_num(value)');

  await editor.open(fields);
  await editor.typeOver('value + 1', 'value');
  await expect(panel.section('How it got here')).toContainText('This recording is of the old code.');
  await panel.action('Try the fix').click();
  await debug.expectEnded();
  await testing.show();
  await expect(testing.summary).toHaveText('1/1');
});

test('thousands of calls can be read, by keyboard, by filter and in each theme', async ({ vscode }) => {
  const { editor, debug, project, page } = vscode;
  const panel = new PanelPage(page);
  const settings = { ...JSON.parse(project.read(settingsFile)), 'assertpoint.record': 'never' };
  project.write(settingsFile, JSON.stringify(settings));
  await editor.open('tests/test_many.py');
  await editor.debugTest('def test_many');
  await panel.expectPausedAt('count == 0');
  await editor.expectPausedOn('count == 0');
  await panel.button('Restart test with a recording').click();
  const ofAll = panel.calls.filter({ hasText: 'Schema._serialize(obj=[' });
  await expect(ofAll).toContainText(/\+3[89]$/);
  await editor.expectPausedOn('count == 0');
  await debug.expectVariable('count', '40');
  expect(await panel.calls.count()).toBeLessThan(40);
  await expect(panel.calls.filter({ hasText: markup }).first()).toBeVisible();
  await expect(panel.frame.locator('img')).toHaveCount(0);

  await ofAll.press('ArrowRight');
  const fold = panel.calls.filter({ hasText: '38 calls of _serialize' });
  await fold.press('ArrowRight');
  await expect(panel.calls.filter({ hasText: "Schema._serialize(obj={'age': 38," })).toBeVisible();
  await fold.press('ArrowRight');
  const first = panel.calls.filter({ hasText: "Schema._serialize(obj={'age': 1," });
  await expect(first).toBeFocused();
  await first.press('Enter');
  await debug.expectVariable('obj', /^\{'age': 1,/);

  const body = panel.frame.locator('body');
  for (const theme of ['Light Modern', 'Default High Contrast', 'Dark Modern']) {
    project.write(settingsFile, JSON.stringify({ ...settings, 'workbench.colorTheme': theme }));
    await expect(body).toHaveAttribute('data-vscode-theme-id', theme);
    expect(await panel.accessibilityViolations()).toEqual([]);
    expect(await body.evaluate((all) => all.scrollWidth - all.clientWidth)).toBe(0);
  }

  await panel.callFilter.fill('_format_num(value=17)');
  await expect(panel.calls).toHaveText([/^Number._format_num\(value=17\) → 1[78]$/]);
  await panel.button('Back to the failure').click();
  await editor.expectPausedOn('count == 0');
  await expect(panel.pastBar).toBeEmpty();
  await debug.expectVariable('count', '40');
  await debug.chooseForVariable('count', 'Go to Last Change');
  await editor.expectPausedOn('count = len(');

  await panel.button('Copy as Markdown').click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toMatch(/### How it got here\n\n```text\n[^]*\nSchema.dump\(obj=/);
});
