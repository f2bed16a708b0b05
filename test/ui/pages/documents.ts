import type { FrameLocator, Page } from '@playwright/test';
import type { Workbench } from './workbench';

/** An extension's page and the Markdown preview. Only one of them may be open. */
export class Documents {
  readonly content: FrameLocator;

  constructor(
    private readonly page: Page,
    private readonly workbench: Workbench,
  ) {
    this.content = page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');
  }

  async openExtensionPage(name: string): Promise<void> {
    await this.workbench.command('Extensions: Show Installed Extensions');
    await this.page.locator('.extension-list-item .name').getByText(name, { exact: true }).first().click();
  }

  /** For each picture, whether it has loaded. */
  pictures(): Promise<boolean[]> {
    return this.content
      .locator('img')
      .evaluateAll((all: HTMLImageElement[]) => all.map((each) => each.naturalWidth > 0));
  }
}
