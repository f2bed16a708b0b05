import path from 'node:path';
import { expect, type Locator, type Page } from '@playwright/test';
import type { Project } from '../support/project';
import type { Workbench } from './workbench';

/** The source editor in the first group. A line is named by some of its text, from the file on disk. */
export class Editor {
  readonly root: Locator;
  /** The failure messages that test results put at the ends of lines. */
  readonly testMessages: Locator;
  private file = '';

  constructor(
    private readonly page: Page,
    private readonly workbench: Workbench,
    private readonly project: Project,
  ) {
    this.root = page.locator('.editor-group-container .editor-instance > .monaco-editor').first();
    this.testMessages = this.root.locator('.test-error-content-widget');
  }

  async open(file: string): Promise<void> {
    await this.workbench.quickOpen(file, path.basename(file));
    await expect(this.root).toHaveAttribute('data-uri', new RegExp(`/${file}$`));
    this.file = file;
  }

  /** Puts the cursor on the line, and gives its number. */
  async goTo(text: string): Promise<number> {
    const line = this.project.lineOf(this.file, text);
    await this.root.locator('.view-lines').first().waitFor();
    await this.workbench.goToLine(path.basename(this.file), line);
    return line;
  }

  /** Scrolls the line into view, and gives the height of its middle in the window. */
  private async reveal(text: string): Promise<number> {
    const line = await this.goTo(text);
    const number = this.root.locator('.line-numbers').getByText(String(line), { exact: true });
    let middle = 0;
    // The editor replaces its line numbers as it redraws, and one that is gone has no box.
    await expect(async () => {
      const box = (await number.boundingBox())!;
      middle = box.y + box.height / 2;
    }).toPass({ timeout: 30_000 });
    return middle;
  }

  private async rightClickAt(target: Locator, y: number): Promise<void> {
    await expect(async () => {
      const boxes = await Promise.all((await target.all()).map((each) => each.boundingBox()));
      const box = boxes.find((each) => each && each.y <= y && y < each.y + each.height);
      if (!box) throw new Error(`There is no ${String(target)} on that line.`);
      await this.page.mouse.click(box.x + box.width / 2, y, { button: 'right' });
      await expect(this.workbench.menuItems.first()).toBeVisible({ timeout: 2000 });
    }).toPass({ timeout: 30_000 });
  }

  /** Opens the menu of the test icon in the gutter. */
  async rightClickTestIcon(text: string): Promise<void> {
    await this.rightClickAt(this.root.locator('.testing-run-glyph'), await this.reveal(text));
  }

  async rightClickLineNumber(text: string): Promise<void> {
    await this.rightClickAt(this.root.locator('.line-numbers'), await this.reveal(text));
  }

  async rightClickCode(text: string): Promise<void> {
    await this.rightClickAt(this.root.locator('.view-line > span'), await this.reveal(text));
  }

  /** One click on code that is in sight, with no move of the cursor before it and no second try. */
  async rightClickOnce(text: string): Promise<void> {
    await this.root.locator('.view-line > span', { hasText: text }).click({ button: 'right' });
  }

  /** Opens the menu at a word of a line that is in sight. */
  async rightClickWord(line: string, word: string): Promise<void> {
    await this.root
      .locator('.view-line', { hasText: line })
      .getByText(word)
      .last()
      .click({ button: 'right' });
  }

  /** Waits until the line that holds `text` has a breakpoint with a condition. */
  async expectConditionalBreakpointOn(text: string): Promise<void> {
    await expect.poll(() => this.lineWith('.codicon-debug-breakpoint-conditional')).toContain(text);
  }

  /** The lines that an extension has given a background. */
  get highlightedLines(): Locator {
    return this.root.locator('.view-overlays [class*=TextEditorDecorationType]');
  }

  /** Chooses Debug Test at the gutter icon of the line that holds `text`, such as `def test_total`. */
  async debugTest(text: string): Promise<void> {
    await this.rightClickTestIcon(text);
    // The icon of a parametrized test stands for several, once the runner has listed them.
    await this.workbench.choose(/^Debug (Test|All Tests)$/);
  }

  /** The text of the line that has this decoration, or undefined if none has. */
  private lineWith(decoration: string): Promise<string | undefined> {
    return this.root.evaluate((editor, selector) => {
      const mark = editor.querySelector(selector)?.getBoundingClientRect();
      if (!mark) return undefined;
      const middle = mark.top + mark.height / 2;
      const line = [...editor.querySelectorAll('.view-line')].find((each) => {
        const { top, bottom } = each.getBoundingClientRect();
        return top <= middle && middle < bottom;
      });
      // The debugger puts an icon, a private-use character, at the failing column.
      return line?.textContent
        ?.replace(/\p{Co}/gu, '')
        .replaceAll('\u00a0', ' ')
        .trim();
    }, decoration);
  }

  /** Waits until the debugger's highlight is on a line that holds `text`. */
  async expectPausedOn(text: string): Promise<void> {
    await expect.poll(() => this.lineWith('.debug-top-stack-frame-line')).toContain(text);
  }

  async expectTestMessageOn(text: string): Promise<void> {
    await expect.poll(() => this.lineWith('.test-error-content-widget .inner')).toContain(text);
  }

  /** Types over the first `old` of the file, and does not save. */
  async typeOver(old: string, text: string): Promise<void> {
    const { keyboard } = this.page;
    const line = this.project.read(this.file).split('\n')[(await this.goTo(old)) - 1]!;
    await keyboard.press('End');
    for (let left = line.length - line.indexOf(old) - old.length; left > 0; left--)
      await keyboard.press('ArrowLeft');
    for (let left = old.length; left > 0; left--) await keyboard.press('Backspace');
    await keyboard.type(text);
  }

  /** Replaces the whole text by pasting, which the editor does not complete or indent, and saves it. */
  async replaceAndSave(text: string): Promise<void> {
    await this.root.locator('.view-lines').first().click();
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await this.page.keyboard.press('ControlOrMeta+A');
    await this.page.keyboard.press('ControlOrMeta+V');
    await expect(this.workbench.tabs.and(this.page.locator('.dirty'))).toHaveCount(1);
    await this.page.keyboard.press('ControlOrMeta+S');
    await expect.poll(() => this.project.read(this.file)).toBe(text);
  }
}
