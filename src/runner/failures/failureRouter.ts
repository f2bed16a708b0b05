// Decides for each reported exception whether it counts against its test, and sends it on to a pause or a report.
import type { RunEvent } from '../../protocol/dap';
import type { FailureDetails } from '../../protocol/failure';
import type { LiveOptions } from '../../protocol/launch';
import type { Replies } from '../../protocol/replies';
import type { Outcome } from '../../protocol/result';
import type { UnreadJob, Decision } from '../../protocol/runtime';
import type { RuntimeProcess } from '../channel/channel';
import type { Attempts } from '../results/attempts';
import { backgroundTraceback, takeTracebacks } from '../results/backgroundTracebacks';
import type { TestRecord } from '../results/testRecord';
import type { TestResults } from '../results/testResults';
import { goesOn, isFailing } from '../results/verdict';
import type { Occasion, PauseRules } from './pauseRules';
import { PendingFailure } from './pendingFailure';
import type { ReportedFailure } from './recordings';

const keptPerTest = 1000;
const resume: Decision = { action: 'resume' };

/** What the router needs from a debug session. A run without a debugger never pauses. */
export interface Pauser {
  /** Announces and resolves the failure. Python asks again for as long as the answer is to pause. */
  turn(process: RuntimeProcess, failure: PendingFailure): Promise<Decision>;
  /** Resolves when no failure of this test, or of any test, is paused or waiting to pause. */
  idle(record?: TestRecord): Promise<void>;
}

export class FailureRouter {
  private readonly awaitingTurn = new Map<string, PendingFailure>();
  /** By job: the exceptions that the test may still read, as with `future.result()`. */
  private readonly unread = new Map<string, PendingFailure[]>();
  private readonly unreadCounts = new WeakMap<TestRecord, number>();
  private readonly shown = new WeakSet<PendingFailure>();
  /**
   * For each waiting failure, the function that restarts the clocks. Waiting for a turn and loading debugpy
   * count as paused too.
   */
  private readonly stoppedClocks = new WeakMap<PendingFailure, () => void>();
  private readonly importers = new Map<string, string>();

  constructor(
    private readonly results: TestResults,
    private readonly attempts: Attempts,
    private readonly rules: PauseRules,
    private readonly options: () => LiveOptions,
    private readonly emit: (event: RunEvent) => void,
    private readonly pauser?: Pauser,
  ) {}

  report(process: RuntimeProcess, message: ReportedFailure): Decision | Promise<Decision> {
    const { role, job, details } = message;
    const failure = new PendingFailure(
      message,
      this.results.record(details.testId),
      this.attempts,
      this.emit,
    );
    if (this.attempts.isRestarting(failure.record)) return resume;
    if (details.phase === 'import') failure.record.path ??= details.exception.frames[0]?.path;
    if (role === 'evidence') failure.announce('evidence');
    else if (role === 'unread' || role === 'unreadCopy') this.keepUnread(failure);
    else if (details.phase !== 'import' || details.kind === 'background' || this.isFirstImport(failure)) {
      const hadPause = job !== undefined && this.unread.get(job)?.some((each) => each.entry.wasPaused);
      if (role === 'undecided' && job !== undefined) this.keepUnread(failure);
      if (role !== 'undecided' && details.kind !== 'background') this.showAsEvidence(failure.record);
      const isRepeat = role === 'failure' && hadPause === true;
      this.addToRecord(failure, role === 'failure');
      if (this.queueOrReport(failure, { at: 'report', isRepeat })) return this.turn(process, details.id);
      this.results.revise(failure.record);
    }
    return resume;
  }

  /**
   * Nobody read the exceptions of these jobs, so they become failures. Returns the failures for which the
   * process must ask its turn.
   */
  failUnreadJobs(jobs: UnreadJob[]): Replies['unreadJobs'] {
    const pauses = new Map<string, { job: string; details: FailureDetails }>();
    const failedJobs: string[] = [];
    const overflowed = new Set<TestRecord>();
    const touched = new Set<TestRecord>();
    for (const { job, testId, count } of jobs) {
      const record = this.results.record(testId);
      const unread = (this.unread.get(job) ?? []).filter(({ entry }) => !goesOn(entry.action));
      this.unread.delete(job);
      if (this.attempts.isRestarting(record)) continue;
      const room = Math.max(
        0,
        keptPerTest - record.failures.filter(({ kind }) => kind === 'background').length,
      );
      const kept = unread.filter((each, index) => index < room || record.failures.includes(each.entry));
      const uncounted = Math.max(count, unread.length) - kept.length;
      record.overflow += uncounted;
      if (uncounted > 0) overflowed.add(record);
      if (unread.length > 0) failedJobs.push(job);
      if (unread.length + count > 0) touched.add(record);
      for (const failure of kept.flatMap((each) => this.promote(each, record) ?? [])) {
        // Post-mortem, the hundredth exception from one line has nothing new to show.
        const sort = `${record.testId} ${failure.details.exception.type} `;
        const key = sort + failure.entry.place;
        // The parent process's copy of an exception does not know the line that raised it.
        const isRepeat =
          failure.message.role === 'unreadCopy'
            ? [...pauses.keys()].some((each) => each.startsWith(sort))
            : pauses.has(key);
        if (this.queueOrReport(failure, { at: 'testEnd', isRepeat })) {
          pauses.set(key, { job, details: failure.details });
        }
      }
    }
    for (const record of overflowed) this.countOverflow(record);
    for (const record of touched) this.results.revise(record);
    return { pauses: [...pauses.values()], failed: failedJobs };
  }

  async turn(process: RuntimeProcess, failureId: string): Promise<Decision> {
    const failure = this.awaitingTurn.get(failureId);
    if (!failure || !this.pauser) return resume;
    if (!this.stoppedClocks.has(failure))
      this.stoppedClocks.set(failure, this.results.pauseClocks(process.hello.pid, failure.record));
    const decision = await this.pauser.turn(process, failure);
    if ('action' in decision) {
      this.stoppedClocks.get(failure)?.();
      this.awaitingTurn.delete(failureId);
      this.results.revise(failure.record);
    }
    return decision;
  }

  /** Tells the test runner how to change its own report, if at all. Only a final report can turn red. */
  async verdict(testId: string | null, outcome: Outcome, final: boolean): Promise<Replies['verdict']> {
    const record = this.results.record(testId);
    await this.pauser?.idle(record);
    if (this.attempts.isRestarting(record)) return { restart: true, outcome: 'skipped', text: '' };
    const verdict = this.results.verdict(record, outcome);
    const turnsRed = isFailing(verdict.outcome);
    const hadOutcome = record.runnerHasOutcome;
    record.runnerHasOutcome ||= final && verdict.outcome !== 'passed';
    if (verdict.outcome === outcome || (turnsRed && !final) || (hadOutcome && !isFailing(outcome))) return {};
    if (!turnsRed) return { outcome: verdict.outcome, text: verdict.reason ?? '' };
    const paragraphs = [verdict.remarks.join('\n'), ...takeTracebacks(record, this.options())];
    return { outcome: verdict.outcome, text: paragraphs.join('\n\n') };
  }

  /**
   * The background tracebacks for a test that has also failed by itself. `verdict` leaves the report of such
   * a test unchanged.
   */
  tracebacks(testId: string | null): Replies['tracebacks'] {
    return { text: takeTracebacks(this.results.record(testId), this.options()).join('\n\n') };
  }

  /** An exception that has not become a failure by the end of its test was read after all, so it is only evidence. */
  testEnds(record: TestRecord): void {
    if (!this.unreadCounts.has(record)) return;
    this.showAsEvidence(record);
    for (const [job, unread] of this.unread) if (unread[0]?.record === record) this.unread.delete(job);
  }

  forgetPython(): void {
    this.unread.clear();
    this.importers.clear();
  }

  /** Each xdist worker imports every file, so only the first process to report an import failure counts. */
  private isFirstImport({ record, details, entry }: PendingFailure): boolean {
    const key = `${record.testId} ${entry.place}`;
    const importer = `${details.origin.process} ${details.origin.pid}`;
    if (!this.importers.has(key)) this.importers.set(key, importer);
    return this.importers.get(key) === importer;
  }

  private keepUnread(failure: PendingFailure): void {
    const { role, job = '' } = failure.message;
    const unread = this.unread.get(job) ?? [];
    const count = this.unreadCounts.get(failure.record) ?? 0;
    if (
      role === 'unreadCopy' &&
      unread.some((each) => each.message.role !== 'unreadCopy' && !goesOn(each.entry.action))
    )
      return;
    // The runtime bounds what one process sends, but there can be many workers.
    if (role === 'unread' && count >= keptPerTest) return;
    this.unreadCounts.set(failure.record, count + 1);
    this.unread.set(job, [...unread, failure]);
    if (role === 'undecided') this.shown.add(failure);
  }

  private showAsEvidence(record: TestRecord): void {
    for (const failure of [...this.unread.values()].flat()) {
      if (failure.record !== record || this.shown.has(failure)) continue;
      this.shown.add(failure);
      failure.announce('evidence');
    }
  }

  /** Makes an unread exception count against its test. Returns the failure if it still has to be announced. */
  private promote(earlier: PendingFailure, record: TestRecord): PendingFailure | undefined {
    if (record.failures.includes(earlier.entry)) {
      earlier.entry.counts = true;
      return undefined;
    }
    const failure = new PendingFailure(earlier.message, record, this.attempts, this.emit);
    this.addToRecord(failure, true);
    return failure;
  }

  private addToRecord(failure: PendingFailure, counts: boolean): void {
    failure.entry.counts = counts;
    if (failure.entry.kind === 'background') failure.entry.traceback = backgroundTraceback(failure.details);
    failure.applyChoice();
    failure.record.failures.push(failure.entry);
  }

  /** Returns true if the failure is to wait for its turn; otherwise announces it. */
  private queueOrReport(failure: PendingFailure, occasion: Occasion): boolean {
    const answer = this.rules.shouldPause(failure, occasion);
    const waits = answer === 'pause' || answer === 'skip';
    if (waits) this.awaitingTurn.set(failure.entry.id, failure);
    else if (answer !== 'discard') failure.passOver(answer === 'evidence' ? 'evidence' : 'unpaused');
    return waits;
  }

  private countOverflow(record: TestRecord): void {
    const last = record.failures.findLast((entry) => entry.kind === 'background' && entry.counts);
    if (last)
      this.emit({ event: 'assertpoint/repeated', body: { failureId: last.id, count: record.overflow + 1 } });
  }
}
