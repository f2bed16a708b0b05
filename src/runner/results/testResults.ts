// Keeps each test's failures and reports, and turns them into results.
import path from 'node:path';
import { compareRuns, type Confirmation } from '../../protocol/confirmation';
import { consoleLine, type RunEvent } from '../../protocol/dap';
import type { CapturedOutput, FailureDetails } from '../../protocol/failure';
import { isAtAssertion } from '../../protocol/failureSource';
import type { LiveOptions } from '../../protocol/launch';
import type { Outcome, TestCase, TestResult } from '../../protocol/result';
import type { Report } from '../../protocol/runtime';
import { titleOf } from '../../protocol/testTitle';
import type { Attempts } from './attempts';
import { PauseClock } from './pauseClock';
import type { TestRecord } from './testRecord';
import { amend, foldReports, hasOwnFailure, isFailing, type FailureEntry, type Verdict } from './verdict';

const longestSummary = 120;

export function summaryOf({ exception }: FailureDetails): string {
  const line = exception.message.trim().split('\n', 1)[0] ?? '';
  const short = line.length > longestSummary ? `${line.slice(0, longestSummary)}…` : line;
  return short ? `${exception.type}: ${short}` : exception.type;
}

export function entryOf(details: FailureDetails, expected: boolean): FailureEntry {
  const { id, kind, phase, statement, exception } = details;
  const at = statement ?? exception.frames.at(-1);
  const place = at ? `${path.basename(at.path)}:${at.line}` : 'an unknown place';
  const isAssertion = isAtAssertion(details);
  return { id, kind, phase, place, summary: summaryOf(details), isAssertion, counts: false, expected };
}

export class TestResults {
  private readonly records = new Map<string | null, TestRecord>();
  /**
   * A failure's outcome was overridden. If that failure was the import of the only file, the runner says that
   * it found no tests.
   */
  hasOverriddenFailure = false;
  /** The user has edited files during the run. */
  isAfterEdit = false;
  /** Said on each result that the current Python reaches. */
  remark: string | undefined;
  /** During a confirming run: the records that it replaces. */
  private unconfirmed = new Map<string | null, TestRecord>();

  constructor(
    private readonly attempts: Attempts,
    private readonly options: () => LiveOptions,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  /**
   * Returns a test's record. Work that belongs to no test, such as a shared fixture's process, counts against
   * the running test.
   */
  record(testId: string | null): TestRecord {
    const record =
      (testId === null ? [...this.attempts.active].at(-1) : undefined) ?? this.records.get(testId);
    if (record) return record;
    const created: TestRecord = { testId, failures: [], overflow: 0 };
    this.records.set(testId, created);
    return created;
  }

  /** A test that is run again starts with a clean record. */
  start(test: TestCase, pid?: number): void {
    const earlier = this.records.get(test.id);
    // A worker reports by another connection, so its failure may be here before the start of its test.
    const clean: TestRecord = { testId: test.id, failures: [], overflow: 0 };
    const record = Object.assign(earlier && !earlier.test ? earlier : clean, { test, pid });
    if (earlier && this.attempts.isRestarting(earlier)) record.edited = earlier.edited;
    record.earlierChoice = this.unconfirmed.get(test.id)?.choice;
    record.clock = new PauseClock();
    this.records.set(test.id, record);
    this.attempts.start(record, earlier);
    this.emit({ event: 'assertpoint/started', body: { test } });
  }

  noteSwap(paths: string[]): void {
    // A swap takes all edits or none, so no old copy is in use any more.
    this.remark = undefined;
    const names = paths.map((each) => path.basename(each));
    for (const record of this.attempts.active)
      record.edited = [...new Set([...(record.edited ?? []), ...names])];
  }

  /** Before a new Python starts: forgets the tests that must run again, and returns the finished tests. */
  keepFinished(): TestRecord[] {
    for (const [id, record] of this.records)
      if (!record.test || !record.reports || this.attempts.isRestarting(record)) this.records.delete(id);
    return [...this.records.values()];
  }

  beginConfirmation(): void {
    this.unconfirmed = new Map([...this.records].filter(([, { outcome }]) => outcome));
    this.records.clear();
    this.hasOverriddenFailure = false;
  }

  /** The tests that the confirming run has not finished. */
  get stillUnconfirmed(): TestRecord[] {
    return [...this.unconfirmed.values()].filter(({ testId }) => !this.records.get(testId)?.outcome);
  }

  /** A result that a whole confirming run has not reached again must not stand. */
  endConfirmation(isStopped: boolean): Confirmation {
    const confirmation = compareRuns(outcomesIn(this.unconfirmed), outcomesIn(this.records), isStopped);
    const left = isStopped ? [] : this.stillUnconfirmed;
    this.unconfirmed.clear();
    for (const { testId, test, path } of left) {
      const report: Report = test
        ? { outcome: 'skipped', duration: 0, reason: 'The confirming run did not run this test.' }
        : { outcome: 'passed', duration: 0 };
      this.finish({ testId, test, path, failures: [], overflow: 0 }, [report]);
    }
    return confirmation;
  }

  /** Stops the clocks of the tests that a pause in this process blocks. Returns a function that starts them again. */
  pauseClocks(pid: number, own?: TestRecord): () => void {
    // With xdist, the tests of the other workers run on.
    const blocked = [...this.attempts.active].filter(
      (each) => this.attempts.active.size === 1 || each === own || each.pid === pid,
    );
    const ends = blocked.map(({ clock }) => clock?.pause());
    return () => ends.forEach((end) => end?.());
  }

  finish(record: TestRecord, reports: Report[], output: CapturedOutput = []): void {
    this.attempts.finish(record);
    record.reports = reports;
    if (this.isAfterEdit) record.afterEdit = true;
    const seconds = reports.reduce((sum, each) => sum + (each.subtest === undefined ? each.duration : 0), 0);
    record.duration = record.clock?.withoutPauses(seconds * 1000) ?? seconds * 1000;
    this.publish(record, output);
  }

  /** For a test that the end of the run cut short. The test gets a result only if that result is certain. */
  abandon(record: TestRecord): void {
    const outcome = hasOwnFailure(record) ? 'failed' : 'passed';
    if (this.attempts.isRestarting(record) || this.verdict(record, outcome).outcome === 'passed')
      this.attempts.finish(record);
    else this.finish(record, [{ outcome, duration: 0 }]);
  }

  /** A skipped assert in a module's own code belongs to no test, so it shows on the file. */
  close(): void {
    for (const record of this.records.values()) {
      if (this.attempts.active.has(record)) this.abandon(record);
      else if (!record.reports && !record.test && isFailing(this.verdict(record, 'passed').outcome)) {
        this.finish(record, [{ outcome: 'passed', duration: 0 }]);
      }
    }
  }

  /** Sends the result of a finished test again, because its failures may have changed. */
  revise(record: TestRecord): void {
    if (record.reports && !this.attempts.isRestarting(record)) this.publish(record, []);
  }

  verdict(record: TestRecord, outcome: Outcome): Verdict {
    return amend(
      { outcome, remarks: [] },
      record,
      this.options(),
      record.failures.every((entry) => entry.expected),
    );
  }

  get hasFailure(): boolean {
    return [...this.records.values()].some((record) => {
      if (record.testId === null) return isFailing(this.verdict(record, 'passed').outcome);
      if (record.outcome === 'xpassed') return record.reports?.some((report) => report.failsRun);
      return record.outcome !== undefined && isFailing(record.outcome);
    });
  }

  private publish(record: TestRecord, output: CapturedOutput): void {
    const { testId, test, reports = [] } = record;
    if (testId === null) return;
    const own = foldReports(reports);
    const passedUnexpectedly = own.outcome === 'xpassed' || reports.some((report) => report.unexpectedPass);
    const verdict = amend(own, record, this.options(), passedUnexpectedly);
    record.outcome = verdict.outcome;
    record.reason = verdict.reason;
    const before = this.unconfirmed.get(testId)?.outcome ?? verdict.outcome;
    if (before !== verdict.outcome)
      verdict.remarks.push(
        `This is the result of a fresh run with your edits. Before, the test had ${before}.`,
      );
    if (this.remark) verdict.remarks.push(this.remark);
    this.hasOverriddenFailure ||= isFailing(own.outcome) && !isFailing(verdict.outcome);
    const texts = reports.flatMap((report) =>
      report.subtest === undefined && report.text ? [report.text] : [],
    );
    const result: TestResult = {
      testId,
      ...verdict,
      failureIds: record.failures
        .filter((entry) => !entry.isRepeated)
        .filter((entry) => entry.counts || (entry.kind !== 'caught' && isFailing(own.outcome)))
        .map((entry) => entry.id),
      test,
      path: record.path,
      afterEdit: record.afterEdit,
      duration: record.duration ?? 0,
      unexpectedPass: (passedUnexpectedly && verdict.outcome === own.outcome) || undefined,
      xfailTarget: record.xfailTarget,
      report: texts.join('\n\n') || undefined,
      subtests: reports.flatMap(({ subtest: label, outcome, text, reason }) =>
        label === undefined ? [] : [{ label, outcome, report: text ?? reason }],
      ),
      output,
    };
    this.emit({ event: 'assertpoint/result', body: result });
    if (test && verdict.outcome === 'passed' && this.attempts.takeRepeat(record))
      this.emit(consoleLine(`${titleOf(test)} passes now.`));
  }
}

function outcomesIn(records: Map<string | null, TestRecord>): Map<string, Outcome> {
  return new Map(
    [...records].flatMap(([id, { outcome }]) => (id !== null && outcome ? [[id, outcome] as const] : [])),
  );
}
