import { expect, type Locator, type Page } from '@playwright/test';

/** The frame of the window: Command Palette, quick input, menus, side bar and tabs. */
export class Workbench {
  readonly quickInput: Locator;
  readonly menuItems: Locator;
  readonly tabs: Locator;
  readonly editorGroups: Locator;
  readonly statusBar: Locator;
  readonly tickedSteps: Locator;
  readonly walkthrough: Locator;

  constructor(private readonly page: Page) {
    this.quickInput = page.locator('.quick-input-widget');
    this.menuItems = page.locator('.monaco-menu .action-label:not(.separator)');
    this.tabs = page.locator('.part.editor .tab');
    this.editorGroups = page.locator('.editor-group-container');
    this.tickedSteps = page.locator('.getting-started-step:has(.codicon.complete) .step-title');
    this.statusBar = page.locator('.part.statusbar');
    this.walkthrough = page.locator('.gettingStartedSlideDetails');
  }

  /** On rare loads code-server's workbench never shows the folder. A user would load the page again. */
  async ready(): Promise<void> {
    const file = this.page.locator('.explorer-folders-view .monaco-list-row').first();
    try {
      await file.waitFor({ timeout: 30_000 });
    } catch {
      await this.page.reload();
      await expect(file, 'The workbench shows the folder').toBeVisible({ timeout: 45_000 });
    }
  }

  /** Types into Quick Open, and picks the entry called `label`. */
  quickOpen(query: string, label: string): Promise<void> {
    // The highlighted part of a longer name would match by its text too.
    const hasText = new RegExp(`^${label.replace(/[^\w\s]/g, '\\$&')}$`);
    const entry = this.quickInput.locator('.label-name', { hasText }).first();
    return this.inQuickOpen(query, () => entry.click({ timeout: 4000 }));
  }

  /** Go to Line acts on the active editor, which after a click in the failure panel is that panel. */
  goToLine(tab: string, line: number): Promise<void> {
    const accept = async () => {
      await this.quickInput.getByText(`go to line ${line}`).waitFor({ timeout: 2000 });
      await this.page.keyboard.press('Enter');
      await expect(this.quickInput).toBeHidden({ timeout: 2000 });
    };
    const focused = this.page.locator(`.editor-instance > .monaco-editor.focused[data-uri$="/${tab}"]`);
    // A click gives the editor the focus a moment later, which would close the list.
    const activate = async () => {
      if (await focused.first().isVisible()) return;
      await this.tabs.getByText(tab, { exact: true }).first().click({ timeout: 2000 });
      await focused.first().waitFor({ timeout: 2000 });
    };
    return this.inQuickOpen(`:${line}`, accept, activate);
  }

  /** The list closes when something takes the focus, and does not learn of a command that comes later. */
  private async inQuickOpen(
    query: string,
    use: () => Promise<void>,
    prepare?: () => Promise<void>,
  ): Promise<void> {
    const input = this.quickInput.locator('input[type=text]');
    await expect(async () => {
      if (await this.quickInput.isVisible()) await input.press('Escape', { timeout: 2000 });
      await prepare?.();
      await this.page.keyboard.press('F1');
      await input.fill(query, { timeout: 2000 });
      await use();
    }).toPass({ timeout: 30_000 });
  }

  /** Runs a command by its whole title in the Command Palette. */
  command(title: string): Promise<void> {
    return this.quickOpen(`>${title}`, title);
  }

  /** The titles that the Command Palette offers in a category. */
  async commandsOf(category: string): Promise<string[]> {
    const entries = this.quickInput.locator('.label-name');
    let titles: string[] = [];
    await this.inQuickOpen(`>${category}: `, async () => {
      await expect(entries.filter({ hasNotText: category })).toHaveCount(0, { timeout: 4000 });
      await entries.first().waitFor({ timeout: 4000 });
      titles = await entries.allTextContents();
    });
    await this.page.keyboard.press('Escape');
    return titles.map((title) => title.replace(`${category}: `, '')).sort();
  }

  /** Opens the list of notifications, since the test driver hides toasts. */
  async notifications(): Promise<Locator> {
    await this.command('Notifications: Show Notifications');
    const center = this.page.locator('.notifications-center');
    await center.waitFor();
    return center.locator('.notification-list-item');
  }

  /** Answers the input box that is showing. */
  async answer(text: string): Promise<void> {
    const input = this.quickInput.locator('input[type=text]');
    await input.fill(text);
    await input.press('Enter');
    await expect(this.quickInput).toBeHidden();
  }

  /** Chooses from the context menu that is showing. */
  async choose(label: string | RegExp): Promise<void> {
    const item = this.menuItems.getByText(label, { exact: true });
    await item.waitFor();
    // A menu ignores the mouse for a moment after it opens.
    await expect(async () => {
      if (await item.isVisible()) await item.click({ delay: 120, timeout: 2000 });
      await expect(item).toBeHidden({ timeout: 1000 });
    }).toPass({ timeout: 10_000 });
  }

  async chooseIn(submenu: string, label: string): Promise<void> {
    await this.menuItems.getByText(submenu, { exact: true }).hover();
    await this.choose(label);
  }

  /** Clicks an entry of the list that is showing. */
  async pick(label: string): Promise<void> {
    await this.quickInput.locator('.label-name').getByText(label, { exact: true }).click();
  }

  async reload(): Promise<void> {
    await this.showSideBar('Explorer');
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
    await this.ready();
  }

  /** Shows the side bar whose icon in the activity bar has a label that starts with `name`. */
  async showSideBar(name: string): Promise<void> {
    const tab = this.page.locator(`.activitybar .action-item:has(> a[aria-label^="${name}"])`);
    if ((await tab.getAttribute('aria-expanded')) !== 'true') await tab.click();
    await expect(tab).toHaveAttribute('aria-expanded', 'true');
  }

  async hideBottomPanel(): Promise<void> {
    const panel = this.page.locator('.part.panel');
    if (await panel.isVisible()) await panel.getByRole('button', { name: 'Hide Panel' }).click();
    await expect(panel).toBeHidden();
  }

  async closeEditors(): Promise<void> {
    if ((await this.tabs.count()) === 0) return;
    await this.command('View: Close All Editor Groups');
    await expect(this.tabs).toHaveCount(0);
  }
}
