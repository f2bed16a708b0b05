import { expect, type Locator, type Page } from '@playwright/test';
import type { Workbench } from './workbench';

export class BreakpointsView {
  private readonly root: Locator;

  constructor(
    page: Page,
    private readonly workbench: Workbench,
  ) {
    this.root = page.locator('.debug-breakpoints');
  }

  /** An exception filter by its label, or a source breakpoint by the name of its file. */
  row(text: string): Locator {
    return this.root.locator('.monaco-list-row', { hasText: text });
  }

  /** An empty condition removes it. */
  async setFilterCondition(label: string, condition: string): Promise<void> {
    await this.workbench.showSideBar('Run and Debug');
    await this.row(label).hover();
    await this.row(label).getByRole('button', { name: 'Edit Condition' }).click();
    const input = this.root.locator('.monaco-inputbox input');
    await expect(input).toBeFocused();
    // Playwright's fill() empties a field with Delete, which this view takes for a command.
    await input.press('ControlOrMeta+A');
    await input.press('Backspace');
    await input.pressSequentially(condition);
    await input.press('Enter');
    await expect(this.row(label).locator('.condition')).toHaveText(condition);
  }

  removeAll(): Promise<void> {
    return this.workbench.command('Remove All Breakpoints');
  }
}
