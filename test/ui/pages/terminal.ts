import { expect, type Locator, type Page } from '@playwright/test';

/** The integrated terminal that is in front. */
export class Terminal {
  private readonly root: Locator;

  constructor(private readonly page: Page) {
    this.root = page.locator('.terminal-wrapper.active');
  }

  async answer(question: string, text: string): Promise<void> {
    await expect(this.root.locator('.xterm-rows')).toContainText(question);
    await this.root.click();
    await this.page.keyboard.type(`${text}\n`);
  }
}
