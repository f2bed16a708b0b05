import { PanelPage } from './panelPage';
import { expect, test } from './support/fixtures';

const source = `import numpy as np
import pandas as pd
import pytest


class Invoice:
    def __init__(self, customer, net, tax):
        self.customer, self.net, self.tax = customer, net, tax

    def __eq__(self, other):
        return vars(self) == vars(other)


def test_rates():
    want = {f"day {n}": n / 8 for n in range(20)}
    got = {day: rate * (1 + 1e-9) for day, rate in want.items()} | {"day 12": 1.75}
    assert got == pytest.approx(want)


def test_array():
    want = np.arange(1_000_000.0).reshape(1000, 1000)
    got = want.copy()
    got[500, 200:230] += 0.5
    np.testing.assert_allclose(got, want)


def test_frame():
    want = pd.DataFrame({"price": np.arange(500) / 4, "note": "<b>ok</b>"})
    got = want.copy()
    got.loc[250, "price"], got.loc[251, "note"] = 60.0, "<i>late</i>"
    pd.testing.assert_frame_equal(got, want)


def test_object():
    got, want = Invoice("Ann", 100, 19), Invoice("Ann", 100, 7)
    assert got == want
`;

test.use({ project: { 'test_values.py': source } });

test('matchers, arrays, frames and objects show what differs', async ({ vscode }, testInfo) => {
  await vscode.page.setViewportSize({ width: 1280, height: 720 });
  const panel = new PanelPage(vscode.page);
  const comparison = panel.frame.locator('#comparison');
  const row = (index: number) => comparison.getByRole('row').nth(index).locator('th, td');
  const shoot = (name: string) => vscode.page.screenshot({ path: testInfo.outputPath(`${name}.png`) });
  await vscode.editor.open('test_values.py');
  await vscode.workbench.quickOpen('>Test: Debug All Tests', 'Test: Debug All Tests');

  await panel.expectPausedAt('pytest.approx');
  await expect(panel.differences('left')).toHaveText(["'day 12': 1.75,"]);
  await expect(comparison.locator('.legend')).toHaveText(['− got', '+ pytest.approx(want)']);
  await shoot('approx');
  await panel.choose('Resume');

  await panel.expectPausedAt('assert_allclose');
  await expect(comparison).toContainText('30 of 1,000,000 cells differ');
  await expect(comparison).toContainText('shape (1000, 1000), float64');
  await expect(row(0)).toHaveText(['Index', 'got', 'want', 'Off by']);
  await expect(row(1)).toHaveText(['[500, 200]', '500200.5', '500200.0', '+0.5']);
  await vscode.debug.expectVariable('got', /array/);
  await shoot('array');
  await expect(comparison.getByRole('row')).toHaveCount(11);
  await panel.button('Show all').click();
  await expect(comparison.getByRole('row')).toHaveCount(31);
  await panel.choose('Resume');

  await panel.expectPausedAt('assert_frame_equal');
  await expect(row(2)).toHaveText(['251', "'note'", "'<i>late</i>'", "'<b>ok</b>'", '']);
  await expect(panel.frame.locator('main')).toContainText(
    "First difference at .loc[250, 'price']: 60.0 != 62.5",
  );
  await vscode.debug.expectVariable('got', /price/);
  await shoot('frame');
  expect(await panel.accessibilityViolations()).toEqual([]);
  await panel.choose('Resume');

  await panel.expectPausedAt('assert got == want');
  await expect(panel.differences('right')).toHaveText(['tax=7,']);
  await vscode.debug.expectVariable('got', /Invoice/);
  await shoot('object');
});
