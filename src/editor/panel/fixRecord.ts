// What has come of the user's fixes in one run: which test passes now, and what a fresh run says.
import { compareRuns, type Confirmation } from '../../protocol/confirmation';
import type { Action } from '../../protocol/failure';
import type { Entry, FixNews } from '../../protocol/panel';
import type { Outcome, TestResult } from '../../protocol/result';

const runsAgain: (Action | undefined)[] = ['retry', 'restartTest', 'tryFix'];

export class FixRecord {
  confirmation: Confirmation | undefined;
  /** If the user started this run to confirm another: the record of that other run. */
  confirms: FixRecord | undefined;
  private readonly outcomes = new Map<string, Outcome>();
  /** The failure that the user last ran again. */
  private tried: Entry | undefined;
  private passing: string | undefined;

  get news(): FixNews | undefined {
    const { passing, confirmation } = this;
    return passing === undefined && !confirmation ? undefined : { passing, confirmation };
  }

  resolved(entry: Entry): void {
    this.passing = undefined;
    this.tried = runsAgain.includes(entry.action) ? entry : undefined;
  }

  /** Returns whether the news has changed. */
  conclude({ testId, outcome, afterEdit }: TestResult): boolean {
    const { tried, passing } = this;
    this.outcomes.set(testId, outcome);
    if (tried?.testId === testId && (afterEdit || tried.action === 'tryFix'))
      this.passing = outcome === 'passed' ? `${tried.title} passes now` : undefined;
    return this.passing !== passing;
  }

  /** A file that could not be imported has no result of its own once it is mended. */
  imported({ key, title }: Entry): void {
    if (key === this.tried?.key)
      this.passing = `${this.tried.testId === null ? 'The project' : title} imports now`;
  }

  end(): void {
    if (this.confirms) this.confirmation = compareRuns(this.confirms.outcomes, this.outcomes, false);
    else if (this.confirmation?.state === 'started')
      this.confirmation = { state: 'stopped', differences: [] };
    this.confirms = undefined;
  }
}
