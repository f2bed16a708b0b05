// Each way of saying where to pause. All three cases fail, so a run that is told nothing pauses at each.
import type { VSCode } from './pages/vscode';
import { expect, test } from './support/fixtures';

test.use({
  project: {
    'test_parcels.py': `import pytest


@pytest.mark.parametrize("kilos", [40, 50, 60])
def test_parcel_is_light(kilos):
    limit = 30
    assert kilos <= limit
`,
  },
  settings: {},
});

/** Debugs the three cases, and expects the run to pause at these and no others. */
async function expectPausesAt({ editor, debug }: VSCode, ...cases: number[]): Promise<void> {
  await editor.open('test_parcels.py');
  await editor.debugTest('def test_parcel_is_light');
  for (const kilos of cases) {
    await editor.expectPausedOn('assert kilos <= limit');
    await debug.expectVariable('kilos', String(kilos));
    await debug.button('Resume').click();
  }
  await debug.expectEnded();
}

test('a condition on a filter in the Breakpoints view', async ({ vscode }) => {
  await expectPausesAt(vscode, 40, 50, 60);

  await vscode.breakpoints.setFilterCondition('Failed assertions', 'kilos == 50');
  await expectPausesAt(vscode, 50);

  await vscode.breakpoints.setFilterCondition('Failed assertions', '');
});

test('a conditional break by right-click on the assert', async ({ vscode }) => {
  const { editor, workbench, breakpoints } = vscode;
  const command = 'Break When This Assert Fails and…';
  await editor.open('test_parcels.py');
  await editor.rightClickLineNumber('assert kilos <= limit');
  await expect(workbench.menuItems.getByText(command)).toBeVisible();
  await vscode.page.keyboard.press('Escape');

  await editor.rightClickCode('assert kilos <= limit');
  await workbench.chooseIn('Assertpoint', command);
  await workbench.quickInput.locator('input[type=text]').fill('kilos = 55');
  await expect(workbench.quickInput.locator('.monaco-inputbox.error')).toBeVisible();
  // The grammar objects to this `yield`, and Python does not.
  await workbench.quickInput.locator('input[type=text]').fill('(lambda: (yield)) and kilos > 55');
  await expect(workbench.quickInput.locator('.monaco-inputbox.error')).toBeHidden();
  await workbench.answer('(lambda: (yield)) and kilos > 55');

  await expectPausesAt(vscode, 60);
  await expect(breakpoints.row('test_parcels.py')).toBeVisible();
  await breakpoints.removeAll();
});

test('a change of settings.json', async ({ vscode }) => {
  await vscode.editor.open('.vscode/settings.json');
  await vscode.editor.replaceAndSave('{ "assertpoint.pauseOn": { "assertion": "kilos != 40" } }');
  await expect(vscode.workbench.statusBar).toContainText('Pause on: assertion if kilos != 40');

  await expectPausesAt(vscode, 50, 60);
});
