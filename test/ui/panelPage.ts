// The failure panel's page, as a user finds things on it.
import axe from 'axe-core';
import { expect, type FrameLocator, type Locator, type Page } from '@playwright/test';

const inMenu = ['Mark xfail', 'Retry', 'Restart test', 'Skip for this run', 'Skip test'] as const;
type ButtonLabel =
  | 'Try the fix'
  | 'Resume'
  | 'Resume all like this'
  | 'Skip assert'
  | 'More actions'
  | 'Run again'
  | 'Debug again';
export type ActionLabel = ButtonLabel | (typeof inMenu)[number];

export class PanelPage {
  readonly frame: FrameLocator;

  constructor(page: Page) {
    this.frame = page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  /** The test's name, or the words of an empty panel. */
  get title(): Locator {
    return this.frame.getByRole('heading', { level: 1 });
  }

  /** "Paused", or what was done and how the test ended: "Assert skipped · Test failed". */
  get status(): Locator {
    return this.frame.locator('.summary .status');
  }

  /** The status, the phase, and the origin of a thread's or worker's failure. */
  get facts(): Locator {
    return this.frame.locator('.summary .facts');
  }

  /** The exception's type, message and notes. */
  get error(): Locator {
    return this.frame.locator('.summary .error');
  }

  get remarks(): Locator {
    return this.frame.locator('.summary .remark');
  }

  get failingLine(): Locator {
    return this.frame.locator('.statement .failing code');
  }

  /** Why buttons are disabled. */
  get obstacles(): Locator {
    return this.frame.locator('.obstacle');
  }

  /** Each reads like "Thread mailer", "3 processes" or "Future in ThreadPoolExecutor-0_0". */
  get origins(): Locator {
    return this.frame.locator('.origin h3');
  }

  /** One for each row of thread and worker exceptions, with its traceback when it is unfolded. */
  get backgroundExceptions(): Locator {
    return this.frame.locator('.background-exception');
  }

  /** The groups of the run's failures, largest first. */
  get groups(): Locator {
    return this.frame.locator('.group-head');
  }

  get actions(): Locator {
    return this.frame.getByRole('group', { name: 'Actions' }).getByRole('button');
  }

  get raisedAt(): Locator {
    return this.frame.locator('.raised-at');
  }

  /** Such as "test_total passes now". */
  get passing(): Locator {
    return this.frame.locator('.fix-news .passing');
  }

  /** What the confirming run says. */
  get confirmation(): Locator {
    return this.frame.locator('.fix-news .confirmation');
  }

  /** What the last attempt with an edit has shown. */
  get advice(): Locator {
    return this.frame.locator('.advice');
  }

  /** Offers to run the test again with a recording, and to pause at the raise. */
  get raiseOffer(): Locator {
    return this.frame.locator('.raise-offer');
  }

  get menuItems(): Locator {
    return this.frame.getByRole('menuitem');
  }

  get firstDifference(): Locator {
    return this.error.locator('.difference');
  }

  /** The failures of the groups that are unfolded. */
  get history(): Locator {
    return this.frame.locator('.failure-list-row');
  }

  /** The rows of "How it got here" that are in sight. */
  get calls(): Locator {
    return this.frame.getByRole('treeitem');
  }

  /** Why a branch of the calls is bold. */
  get reasons(): Locator {
    return this.frame.locator('.call-reason');
  }

  get callFilter(): Locator {
    return this.frame.getByRole('searchbox');
  }

  /** Says where in the past the debugger stands. */
  get pastBar(): Locator {
    return this.frame.locator('.past-bar');
  }

  /** The value of a variable in the failing statement. */
  value(name: string): Locator {
    const term = this.frame.getByText(name, { exact: true }).and(this.frame.locator('dt'));
    return this.frame.locator('.statement .variables > div').filter({ has: term }).locator('dd');
  }

  /** One side of the rows that differ. */
  differences(side: 'left' | 'right'): Locator {
    return this.frame.locator(`#comparison .changed .${side} code`);
  }

  section(title: string): Locator {
    return this.frame.getByRole('region', { name: title });
  }

  button(name: string | RegExp): Locator {
    return this.frame.getByRole('button', { name, exact: true });
  }

  action(label: ActionLabel): Locator {
    return this.frame
      .getByRole('group', { name: 'Actions' })
      .getByRole('button', { name: label, exact: true });
  }

  /** What axe finds wrong with the page as it is now. */
  async accessibilityViolations(): Promise<string[]> {
    const body = await this.frame.locator('body').elementHandle();
    const frame = (await body!.ownerFrame())!;
    await frame.evaluate(axe.source);
    const { violations } = await frame.evaluate<axe.AxeResults>('axe.run(document)');
    return violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id} at ${node.html}: ${node.failureSummary}`),
    );
  }

  /** Waits for the button to be enabled. */
  async choose(label: ActionLabel): Promise<void> {
    if (!inMenu.some((each) => each === label)) return this.button(label).click();
    const item = this.frame.getByRole('menuitem', { name: label, exact: true });
    // The menu closes when the editor takes the focus, as it does a moment after a pause begins.
    await expect(async () => {
      if (!(await item.isVisible())) await this.action('More actions').click({ timeout: 5000 });
      await item.click({ timeout: 5000 });
    }).toPass({ timeout: 30_000 });
  }

  async expectFocused(): Promise<void> {
    await expect.poll(() => this.title.evaluate(() => document.hasFocus())).toBe(true);
  }

  /** Waits for a pause at a line that contains `source`. */
  async expectPausedAt(source: string): Promise<void> {
    await expect(this.failingLine).toContainText(source);
    await expect(this.status).toContainText('Paused');
  }
}
