import type { Locator, Page } from '@playwright/test';
import type { Workbench } from './workbench';

/** The Test Results view, in the bottom panel. */
export class TestResults {
  /** VS Code has room for one button on the message that is open. */
  readonly messageButton: Locator;
  private readonly root: Locator;

  constructor(
    page: Page,
    private readonly workbench: Workbench,
  ) {
    this.root = page.locator('.part.panel');
    this.messageButton = this.root.locator('.floating-click-widget');
  }

  /** Opens the newest message that holds `text`, and gives its row, with the pointer on it. */
  async open(text: string): Promise<Locator> {
    await this.workbench.command('Test Results: Focus on Test Results View');
    const row = this.root.locator('.test-output-peek-tree .monaco-list-row', { hasText: text }).first();
    await row.click({ position: { x: 60, y: 10 } });
    await row.hover();
    return row;
  }
}
