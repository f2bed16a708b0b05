import { expect, type Locator, type Page } from '@playwright/test';
import type { Workbench } from './workbench';

export type Verdict = 'Passed' | 'Failed' | 'Errored' | 'Skipped' | 'Not yet run';

export class TestingView {
  /** What the view says while it has no tests. */
  readonly welcome: Locator;
  /** Such as `3/4`: how many tests of the latest run passed. */
  readonly summary: Locator;
  private readonly root: Locator;

  constructor(
    page: Page,
    private readonly workbench: Workbench,
  ) {
    this.root = page.locator('.test-explorer');
    this.summary = page.locator('.result-summary [custom-hover]').first();
    this.welcome = page.locator('.part.sidebar .welcome-view-content:visible');
  }

  show(): Promise<void> {
    return this.workbench.showSideBar('Testing');
  }

  async expectIdle(): Promise<void> {
    await expect(this.titleButton('Cancel Test Run')).toBeHidden();
  }

  /** A button in the view's title, such as Debug Tests. */
  titleButton(name: string): Locator {
    return this.root
      .page()
      .locator('.part.sidebar')
      .getByRole('button', { name: new RegExp(`^${name}`) })
      .first();
  }

  row(label: string): Locator {
    return this.root.locator(`.monaco-list-row:has(.label:text-is(${JSON.stringify(label)}))`);
  }

  /** Opens folded rows until the one called `label` shows. The filter keeps the rest out of the way. */
  async find(label: string): Promise<Locator> {
    await this.show();
    const filter = this.root.page().locator('.testing-filter-wrapper .monaco-editor');
    await filter.click();
    await this.root.page().keyboard.press('ControlOrMeta+A');
    await this.root.page().keyboard.insertText(label);
    const row = this.row(label);
    await expect(async () => {
      const folded = this.root.locator('.monaco-list-row[aria-expanded=false] .monaco-tl-twistie').first();
      if (!(await row.isVisible()) && (await folded.isVisible())) await folded.click({ timeout: 1000 });
      await expect(row).toBeVisible({ timeout: 200 });
    }).toPass({ timeout: 30_000, intervals: [100] });
    return row;
  }

  /** Clicks a button on the row of one test. On a file's row it would run only what the filter lets through. */
  async start(label: string, button: 'Run Test' | 'Debug Test'): Promise<void> {
    const row = await this.find(label);
    // The filter applies after a delay, which can move the row from under the pointer.
    await expect(async () => {
      await row.hover({ timeout: 2000 });
      await row.getByRole('button', { name: button }).first().click({ timeout: 5000 });
    }).toPass({ timeout: 30_000 });
  }

  /** VS Code fades the icon of a stale result. */
  async expectStale(label: string, isStale: boolean): Promise<void> {
    const icon = (await this.find(label)).locator('.computed-state');
    await (isStale ? expect(icon) : expect(icon).not).toHaveClass(/\bretired\b/);
  }

  async expectVerdict(label: string, verdict: Verdict): Promise<void> {
    await expect(await this.find(label)).toHaveAttribute('aria-label', new RegExp(`\\(${verdict}\\)`));
  }
}
