// Decides for each reported exception whether it counts against its test, and sends it on to a pause or a report.
import type { RunEvent } from '../../protocol/dap';
import type { LiveOptions } from '../../protocol/launch';
import type { Outcome } from '../../protocol/result';
import type { Claim, Decision } from '../../protocol/runtime';
import { backgroundTraceback, takeTracebacks } from '../results/backgroundTracebacks';
import type { RuntimeProcess } from '../channel/channel';
import type { Attempts } from '../results/attempts';
import type { TestRecord } from '../results/testRecord';
import type { Ledger } from '../results/testResults';
import type { Occasion, PauseRules } from './pauseRules';
import { PendingFailure } from './pendingFailure';
import type { ReportedFailure } from './recordings';
import { goesOn, isFailing } from '../results/verdict';

const keptPerTest = 1000;
const resume: Decision = { action: 'resume' };

/** The debugger's part. A run without one never pauses. */
export interface Pauser {
  /** It announces and resolves the failure, and is asked again for as long as it says to pause. */
  turn(process: RuntimeProcess, failure: PendingFailure): Promise<Decision>;
  /** Resolves when no failure of this test, or of any test, is paused or waiting to pause. */
  idle(record?: TestRecord): Promise<void>;
}

export class Triage {
  private readonly awaitingTurn = new Map<string, PendingFailure>();
  /** By job: exceptions that somebody may yet look at. */
  private readonly held = new Map<string, PendingFailure[]>();
  private readonly heldCounts = new WeakMap<TestRecord, number>();
  private readonly shown = new WeakSet<PendingFailure>();
  /** With what starts them again. Waiting for a turn and loading debugpy count as paused too. */
  private readonly stoppedClocks = new WeakMap<PendingFailure, () => void>();
  private readonly importers = new Map<string, string>();

  constructor(
    private readonly ledger: Ledger,
    private readonly attempts: Attempts,
    private readonly rules: PauseRules,
    private readonly options: () => LiveOptions,
    private readonly emit: (event: RunEvent) => void,
    private readonly pauser?: Pauser,
  ) {}

  report(process: RuntimeProcess, message: ReportedFailure): Decision | Promise<Decision> {
    const { role, job, observation } = message;
    const failure = new PendingFailure(message, this.ledger.record(observation.testId), this.emit);
    if (this.attempts.isRestarting(failure.record)) return resume;
    if (observation.phase === 'import') failure.record.path ??= observation.exception.frames[0]?.path;
    if (role === 'evidence') failure.announce('evidence');
    else if (role === 'held' || role === 'fallback') this.hold(failure);
    else if (
      observation.phase !== 'import' ||
      observation.kind === 'background' ||
      this.isFirstImport(failure)
    ) {
      const hadPause = job !== undefined && this.held.get(job)?.some((each) => each.charge.wasPaused);
      if (role === 'provisional' && job !== undefined) this.hold(failure);
      if (role !== 'provisional' && observation.kind !== 'background') this.showHeld(failure.record);
      const isRepeat = role === 'failure' && hadPause === true;
      this.charge(failure, role === 'failure');
      if (this.queueOrReport(failure, { at: 'report', isRepeat })) return this.turn(process, observation.id);
      this.ledger.revise(failure.record);
    }
    return resume;
  }

  /** Nobody looked at these jobs. Returns the pauses that their process is to ask its turn for. */
  claim(claims: Claim[]) {
    const pauses = new Map<string, { job: string; observation: unknown }>();
    const claimed: string[] = [];
    const overflowed = new Set<TestRecord>();
    const touched = new Set<TestRecord>();
    for (const { job, testId, count } of claims) {
      const record = this.ledger.record(testId);
      const held = (this.held.get(job) ?? []).filter(({ charge }) => !goesOn(charge.action));
      this.held.delete(job);
      if (this.attempts.isRestarting(record)) continue;
      const room = Math.max(
        0,
        keptPerTest - record.charges.filter(({ kind }) => kind === 'background').length,
      );
      const kept = held.filter((each, index) => index < room || record.charges.includes(each.charge));
      const uncounted = Math.max(count, held.length) - kept.length;
      record.overflow += uncounted;
      if (uncounted > 0) overflowed.add(record);
      if (held.length > 0) claimed.push(job);
      if (held.length + count > 0) touched.add(record);
      for (const failure of kept.flatMap((each) => this.promote(each, record) ?? [])) {
        // Post-mortem, the hundredth exception from one line has nothing new to show.
        const sort = `${record.testId} ${failure.observation.exception.type} `;
        const key = sort + failure.charge.place;
        // A parent's copy does not know its line.
        const isRepeat =
          failure.message.role === 'fallback'
            ? [...pauses.keys()].some((each) => each.startsWith(sort))
            : pauses.has(key);
        if (this.queueOrReport(failure, { at: 'testEnd', isRepeat })) {
          pauses.set(key, { job, observation: failure.observation });
        }
      }
    }
    for (const record of overflowed) this.countOverflow(record);
    for (const record of touched) this.ledger.revise(record);
    return { pauses: [...pauses.values()], claimed };
  }

  async turn(process: RuntimeProcess, failureId: string): Promise<Decision> {
    const failure = this.awaitingTurn.get(failureId);
    if (!failure || !this.pauser) return resume;
    if (!this.stoppedClocks.has(failure))
      this.stoppedClocks.set(failure, this.ledger.pauseClocks(process.hello.pid, failure.record));
    const decision = await this.pauser.turn(process, failure);
    if ('action' in decision) {
      this.stoppedClocks.get(failure)?.();
      this.awaitingTurn.delete(failureId);
      this.ledger.revise(failure.record);
    }
    return decision;
  }

  /** How the runner is to change a report of its own, if at all. Only a final one can turn red. */
  async settle(testId: string | null, outcome: Outcome, final: boolean) {
    const record = this.ledger.record(testId);
    await this.pauser?.idle(record);
    if (this.attempts.isRestarting(record)) return { restart: true, outcome: 'skipped', text: '' };
    const verdict = this.ledger.verdict(record, outcome);
    const turnsRed = isFailing(verdict.outcome);
    const isSettled = record.isRunnerSettled;
    record.isRunnerSettled ||= final && verdict.outcome !== 'passed';
    if (verdict.outcome === outcome || (turnsRed && !final) || (isSettled && !isFailing(outcome))) return {};
    if (!turnsRed) return { outcome: verdict.outcome, text: verdict.reason ?? '' };
    const paragraphs = [verdict.remarks.join('\n'), ...takeTracebacks(record, this.options())];
    return { outcome: verdict.outcome, text: paragraphs.join('\n\n') };
  }

  /** For the report of a test that has failed by itself too, which `settle` leaves as it is. */
  tracebacks(testId: string | null) {
    return { text: takeTracebacks(this.ledger.record(testId), this.options()).join('\n\n') };
  }

  /** What is still held when a test ends has been looked at, and is evidence. */
  testEnds(record: TestRecord): void {
    if (!this.heldCounts.has(record)) return;
    this.showHeld(record);
    for (const [job, held] of this.held) if (held[0]?.record === record) this.held.delete(job);
  }

  forgetPython(): void {
    this.held.clear();
    this.importers.clear();
  }

  /** Each xdist worker imports every file. */
  private isFirstImport({ record, observation, charge }: PendingFailure): boolean {
    const key = `${record.testId} ${charge.place}`;
    const importer = `${observation.origin.process} ${observation.origin.pid}`;
    if (!this.importers.has(key)) this.importers.set(key, importer);
    return this.importers.get(key) === importer;
  }

  private hold(failure: PendingFailure): void {
    const { role, job = '' } = failure.message;
    const held = this.held.get(job) ?? [];
    const count = this.heldCounts.get(failure.record) ?? 0;
    if (
      role === 'fallback' &&
      held.some((each) => each.message.role !== 'fallback' && !goesOn(each.charge.action))
    )
      return;
    // The runtime bounds what one process sends, but there can be many workers.
    if (role === 'held' && count >= keptPerTest) return;
    this.heldCounts.set(failure.record, count + 1);
    this.held.set(job, [...held, failure]);
    if (role === 'provisional') this.shown.add(failure);
  }

  private showHeld(record: TestRecord): void {
    for (const failure of [...this.held.values()].flat()) {
      if (failure.record !== record || this.shown.has(failure)) continue;
      this.shown.add(failure);
      failure.announce('evidence');
    }
  }

  /** Returns the failure if it still has to be announced. */
  private promote(held: PendingFailure, record: TestRecord): PendingFailure | undefined {
    if (record.charges.includes(held.charge)) {
      held.charge.counts = true;
      return undefined;
    }
    const failure = new PendingFailure(held.message, record, this.emit);
    this.charge(failure, true);
    return failure;
  }

  private charge(failure: PendingFailure, counts: boolean): void {
    failure.charge.counts = counts;
    if (failure.charge.kind === 'background')
      failure.charge.traceback = backgroundTraceback(failure.observation);
    failure.applyChoice();
    failure.record.charges.push(failure.charge);
  }

  /** Returns true if the failure is to wait for its turn; otherwise announces it. */
  private queueOrReport(failure: PendingFailure, occasion: Occasion): boolean {
    const answer = this.rules.shouldPause(failure, occasion);
    const waits = answer === 'pause' || answer === 'skip';
    if (waits) this.awaitingTurn.set(failure.charge.id, failure);
    else if (answer !== 'discard') failure.passOver(answer === 'evidence' ? 'evidence' : 'unpaused');
    return waits;
  }

  private countOverflow(record: TestRecord): void {
    const last = record.charges.findLast((charge) => charge.kind === 'background' && charge.counts);
    if (last)
      this.emit({ event: 'assertpoint/repeated', body: { failureId: last.id, count: record.overflow + 1 } });
  }
}
