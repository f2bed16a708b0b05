import { expect, type Locator, type Page } from '@playwright/test';
import type { Workbench } from './workbench';

/** The debug toolbar, the Variables and Call Stack views, and the Debug Console. */
export class Debugger {
  readonly toolbar: Locator;
  readonly frames: Locator;
  readonly callStack: Locator;
  readonly console: Locator;

  constructor(
    private readonly page: Page,
    private readonly workbench: Workbench,
  ) {
    this.toolbar = page.locator('.debug-toolbar');
    this.callStack = page.locator('.debug-call-stack');
    this.frames = this.callStack.locator('.stack-frame .label');
    this.console = page.locator('.repl');
  }

  show(): Promise<void> {
    return this.workbench.showSideBar('Run and Debug');
  }

  /** A toolbar button, by its title without the key. */
  button(title: string): Locator {
    return this.toolbar.getByRole('button', { name: new RegExp(`^${title}( \\(|$)`) });
  }

  async stop(): Promise<void> {
    await this.button('Stop').click();
    await this.expectEnded();
  }

  /** A session may end by itself between the look and the click. */
  async stopIfRunning(): Promise<void> {
    await expect(async () => {
      if (await this.toolbar.isVisible()) await this.button('Stop').click({ timeout: 2000 });
    }).toPass({ timeout: 30_000 });
    await this.expectEnded();
  }

  async expectEnded(): Promise<void> {
    await expect(this.toolbar).toBeHidden();
  }

  /** The value beside `name` in the Variables view. */
  variable(name: string): Locator {
    const label = this.page.locator('.name').getByText(new RegExp(`^${name}( =|:)?\\s*$`));
    return this.page.locator('.debug-variables .expression', { has: label }).locator('.value').first();
  }

  /** Shows the Variables view, and waits for the value there. */
  async expectVariable(name: string, value: string | RegExp): Promise<void> {
    await expect(async () => {
      await this.show();
      // VS Code leaves the scope folded if the view was hidden at the stop.
      const scope = this.page.locator('.debug-variables [data-index="0"][aria-expanded=false]');
      if (await scope.isVisible()) await scope.click({ timeout: 1000 });
      await expect(this.variable(name)).toHaveText(value, { timeout: 1000 });
    }).toPass({ timeout: 30_000 });
  }

  /** Chooses from the menu of a variable that is in sight. */
  async chooseForVariable(name: string, label: string): Promise<void> {
    await expect(async () => {
      await this.variable(name).click({ button: 'right', timeout: 2000 });
      await expect(this.workbench.menuItems.getByText(label)).toBeVisible({ timeout: 2000 });
    }).toPass({ timeout: 30_000 });
    await this.workbench.choose(label);
  }

  /** Adds an expression to Watch, and chooses from its menu once it has that value. */
  async chooseForWatched(expression: string, value: string | RegExp, label: string): Promise<void> {
    await this.show();
    await this.page.getByRole('button', { name: 'Watch Section' }).hover();
    await this.page.getByRole('button', { name: 'Add Expression' }).click();
    await this.page.locator('.debug-watch input').fill(expression);
    await this.page.keyboard.press('Enter');
    const row = this.page.locator('.debug-watch .expression', { hasText: expression });
    await expect(row.locator('.value')).toHaveText(value);
    await row.click({ button: 'right' });
    await this.workbench.choose(label);
  }

  /** Enters an expression in the Debug Console, and gives the text of its result. */
  async evaluate(expression: string): Promise<string> {
    await this.workbench.command('Debug Console: Focus on Debug Console View');
    await this.console.locator('.repl-input-wrapper .monaco-editor').click();
    await this.page.keyboard.press('ControlOrMeta+A');
    await this.page.keyboard.insertText(expression);
    await this.page.keyboard.press('Enter');
    const input = this.console.locator('.monaco-list-row', { hasText: expression }).last();
    const asked = Number(await input.getAttribute('data-index'));
    const later = this.console.locator(`xpath=.//*[@data-index > ${asked}]`);
    const result = later.locator('.evaluation-result').first();
    return (await result.innerText()).trim();
  }
}
