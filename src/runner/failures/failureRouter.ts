// Decides for each reported exception whether it counts against its test, and sends it on to a pause or a report.
import type { RunEvent } from '../../protocol/dap';
import type { LiveOptions } from '../../protocol/launch';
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

/** The debugger's part. A run without one never pauses. */
export interface Pauser {
  /** It announces and resolves the failure, and is asked again for as long as it says to pause. */
  turn(process: RuntimeProcess, failure: PendingFailure): Promise<Decision>;
  /** Resolves when no failure of this test, or of any test, is paused or waiting to pause. */
  idle(record?: TestRecord): Promise<void>;
}

export class FailureRouter {
  private readonly awaitingTurn = new Map<string, PendingFailure>();
  /** By job: exceptions that somebody may yet look at. */
  private readonly unread = new Map<string, PendingFailure[]>();
  private readonly unreadCounts = new WeakMap<TestRecord, number>();
  private readonly shown = new WeakSet<PendingFailure>();
  /** With what starts them again. Waiting for a turn and loading debugpy count as paused too. */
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
    const { role, job, observation: details } = message;
    const failure = new PendingFailure(message, this.results.record(details.testId), this.emit);
    if (this.attempts.isRestarting(failure.record)) return resume;
    if (details.phase === 'import') failure.record.path ??= details.exception.frames[0]?.path;
    if (role === 'evidence') failure.announce('evidence');
    else if (role === 'held' || role === 'fallback') this.keepUnread(failure);
    else if (details.phase !== 'import' || details.kind === 'background' || this.isFirstImport(failure)) {
      const hadPause = job !== undefined && this.unread.get(job)?.some((each) => each.entry.wasPaused);
      if (role === 'provisional' && job !== undefined) this.keepUnread(failure);
      if (role !== 'provisional' && details.kind !== 'background') this.showAsEvidence(failure.record);
      const isRepeat = role === 'failure' && hadPause === true;
      this.addToRecord(failure, role === 'failure');
      if (this.queueOrReport(failure, { at: 'report', isRepeat })) return this.turn(process, details.id);
      this.results.revise(failure.record);
    }
    return resume;
  }

  /** Nobody looked at these jobs. Returns the pauses that their process is to ask its turn for. */
  failUnreadJobs(jobs: UnreadJob[]) {
    const pauses = new Map<string, { job: string; observation: unknown }>();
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
        // A parent's copy does not know its line.
        const isRepeat =
          failure.message.role === 'fallback'
            ? [...pauses.keys()].some((each) => each.startsWith(sort))
            : pauses.has(key);
        if (this.queueOrReport(failure, { at: 'testEnd', isRepeat })) {
          pauses.set(key, { job, observation: failure.details });
        }
      }
    }
    for (const record of overflowed) this.countOverflow(record);
    for (const record of touched) this.results.revise(record);
    return { pauses: [...pauses.values()], claimed: failedJobs };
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

  /** How the runner is to change a report of its own, if at all. Only a final one can turn red. */
  async verdict(testId: string | null, outcome: Outcome, final: boolean) {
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

  /** For the report of a test that has failed by itself too, which `settle` leaves as it is. */
  tracebacks(testId: string | null) {
    return { text: takeTracebacks(this.results.record(testId), this.options()).join('\n\n') };
  }

  /** What is still held when a test ends has been looked at, and is evidence. */
  testEnds(record: TestRecord): void {
    if (!this.unreadCounts.has(record)) return;
    this.showAsEvidence(record);
    for (const [job, unread] of this.unread) if (unread[0]?.record === record) this.unread.delete(job);
  }

  forgetPython(): void {
    this.unread.clear();
    this.importers.clear();
  }

  /** Each xdist worker imports every file. */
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
      role === 'fallback' &&
      unread.some((each) => each.message.role !== 'fallback' && !goesOn(each.entry.action))
    )
      return;
    // The runtime bounds what one process sends, but there can be many workers.
    if (role === 'held' && count >= keptPerTest) return;
    this.unreadCounts.set(failure.record, count + 1);
    this.unread.set(job, [...unread, failure]);
    if (role === 'provisional') this.shown.add(failure);
  }

  private showAsEvidence(record: TestRecord): void {
    for (const failure of [...this.unread.values()].flat()) {
      if (failure.record !== record || this.shown.has(failure)) continue;
      this.shown.add(failure);
      failure.announce('evidence');
    }
  }

  /** Returns the failure if it still has to be announced. */
  private promote(earlier: PendingFailure, record: TestRecord): PendingFailure | undefined {
    if (record.failures.includes(earlier.entry)) {
      earlier.entry.counts = true;
      return undefined;
    }
    const failure = new PendingFailure(earlier.message, record, this.emit);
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
