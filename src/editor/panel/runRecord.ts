// The failures of one run, what was done about each, and which of them the panel shows.
import type { Moment, Row } from '../../protocol/calls';
import type { RunEvent, RunEvents } from '../../protocol/dap';
import type { Failure } from '../../protocol/failure';
import { isAtAssertion, topPlace } from '../../protocol/failureSource';
import type { Entry, RunState } from '../../protocol/panel';
import { describeRefusals } from '../../protocol/refusals';
import type { TestResult } from '../../protocol/result';
import { titleOf } from '../../protocol/testTitle';
import { abridge, headlineOf } from '../../webview/model/wording';
import { FixRecord } from './fixRecord';
import { MovedLines } from './movedLines';

/** The parts are replaced and never changed, so comparing by identity finds what the page has not seen. */
export interface Recorded {
  entry: Entry;
  failure: Failure;
  /** Further rows of its recording, as the page has asked for them. */
  rows?: Map<string, Row[]>;
}

interface TestRecord {
  failures: Set<Recorded>;
  listed: boolean;
  result?: TestResult;
}

const missedEdit = 'This statement runs none of the code that you changed, so Retry cannot help.';
const stillFails = 'The test still fails here with your edit.';

let lastKey = 0;

export class RunRecord {
  shown: Recorded | undefined;
  /** Where in the past the debugger stands. */
  moment: Moment | undefined;
  readonly movedLines = new MovedLines();
  readonly failedTests = new Set<string>();
  readonly fixes = new FixRecord();
  /** The user has edited a file since the last action. */
  private hasNewEdit = false;
  /** The failed import that the user is trying to mend. */
  private failedImport: Recorded | undefined;
  private hasRun = false;
  private hasProblem = false;
  private lastPause: Recorded | undefined;
  /** The failures whose code has not been edited since it was recorded. */
  private readonly upToDate: Recorded[] = [];
  private readonly byId = new Map<string, Recorded>();
  private readonly byKey = new Map<number, Recorded>();
  private readonly tests = new Map<string | null, TestRecord>();
  private readonly titles = new Map<string, string>();

  /** `root` is the folder that paths are shown relative to. */
  constructor(
    public state: RunState,
    readonly root?: string,
  ) {}

  get pause(): Recorded | undefined {
    return this.lastPause?.entry.paused ? this.lastPause : undefined;
  }

  /**
   * Something ran, and all of it passed in the end. A test that the user marked xfail or skipped is still
   * worth showing.
   */
  get isGreen(): boolean {
    const hasPassed = ({ entry }: Recorded) => !entry.listed || entry.outcome === 'passed';
    return this.hasRun && !this.hasProblem && this.failedTests.size === 0 && this.all().every(hasPassed);
  }

  /** The tests behind all failures, or behind one group. */
  testsOf(groupId?: string): string[] {
    const ids = this.all().flatMap(({ entry }) =>
      entry.listed && (groupId ?? entry.groupId) === entry.groupId ? (entry.testId ?? []) : [],
    );
    return [...new Set([...ids, ...(groupId === undefined ? this.failedTests : [])])];
  }

  all(): Recorded[] {
    return [...this.byKey.values()];
  }

  get(key: number): Recorded | undefined {
    return this.byKey.get(key);
  }

  find(failureId: string): Recorded | undefined {
    return this.byId.get(failureId);
  }

  resultOf({ entry }: Recorded): TestResult | undefined {
    return this.tests.get(entry.testId)?.result;
  }

  /** Returns whether the panel may have changed. */
  apply({ event, body }: RunEvent): boolean {
    switch (event) {
      case 'assertpoint/environment':
        // A program has no results.
        this.hasRun ||= body.framework === 'program';
        return false;
      case 'assertpoint/problem':
        this.hasProblem = true;
        return false;
      case 'assertpoint/started':
        this.titles.set(body.test.id, abridge(titleOf(body.test), 200));
        return this.concludeImport();
      case 'assertpoint/failure':
        return this.add(body);
      case 'assertpoint/repeated':
        return amend(this.byId.get(body.failureId), { count: body.count });
      case 'assertpoint/resolved':
        return this.resolve(body);
      case 'assertpoint/confirmation':
        this.fixes.confirmation = body;
        return true;
      case 'assertpoint/moment':
        this.moment = body.moment;
        return true;
      case 'assertpoint/edits': {
        const reason = `Your edit has not run yet. ${describeRefusals(body.refused)}`;
        return body.refused.length > 0 && amend(this.pause, { advice: { reason } });
      }
      case 'assertpoint/result':
        return [this.fixes.conclude(body), this.conclude(body)].includes(true);
      default:
        return false;
    }
  }

  /** The user has changed a file of the project. Returns whether the panel has changed. */
  noteEdit(): boolean {
    const outdated = this.upToDate.splice(0).map((recorded) => amend(recorded, { isEdited: true }));
    const advice = this.pause?.entry.advice;
    const isAdvised = advice !== undefined && advice.reason === undefined;
    this.hasNewEdit = true;
    return (!isAdvised && amend(this.pause, { advice: {} })) || outdated.length > 0;
  }

  end(): void {
    this.state = 'ended';
    this.moment = undefined;
    this.titles.clear();
    this.fixes.end();
    amend(this.pause, { paused: false });
  }

  private resolve({ failureId, action, interrupted }: RunEvents['assertpoint/resolved']): boolean {
    const recorded = this.byId.get(failureId);
    if (!recorded) return false;
    const wasPaused = recorded.entry.paused;
    amend(recorded, { paused: false, ...(interrupted ? { interrupted } : { action }) });
    if (!wasPaused) return true;
    this.hasNewEdit = false;
    this.fixes.resolved(recorded.entry);
    const runsAgain = action === 'tryFix' || action === 'restartTest';
    this.failedImport = runsAgain && recorded.failure.phase === 'import' ? recorded : undefined;
    return true;
  }

  /** A test has started, so an import that has not failed again has worked. */
  private concludeImport(): boolean {
    const { failedImport } = this;
    this.failedImport = undefined;
    if (failedImport) this.fixes.imported(failedImport.entry);
    return amend(failedImport, { outcome: 'passed' });
  }

  private adviceAt({ missedEdit: hasMissedEdit }: Failure, repeated?: Recorded): Entry['advice'] {
    if (hasMissedEdit) return { reason: missedEdit };
    if (repeated?.entry.action === 'tryFix' && repeated.entry.advice) return { reason: stillFails };
    return this.hasNewEdit ? {} : undefined;
  }

  private add(failure: RunEvents['assertpoint/failure']): boolean {
    const { testId, exception, origin, evidence, paused } = failure;
    const test = this.tests.get(testId) ?? { failures: new Set(), listed: false };
    const earlier = this.byId.get(failure.id);
    const repeated = failure.repeats === undefined ? undefined : this.byId.get(failure.repeats);
    if (failure.phase === 'import') this.failedImport = undefined;
    // A thousand worker exceptions make one row: the others show beside the first.
    const deservesRow =
      paused || repeated?.entry.listed === true || (!evidence && (origin.source === 'test' || !test.listed));
    const entry: Entry = {
      key: earlier?.entry.key ?? ++lastKey,
      testId,
      title: testId === null ? 'Outside any test' : (this.titles.get(testId) ?? abridge(testId, 200)),
      type: exception.type,
      headline: headlineOf(exception.message),
      groupId: failure.groupId,
      place: topPlace(failure),
      isAssertion: isAtAssertion(failure),
      origin,
      evidence,
      listed: deservesRow || earlier?.entry.listed === true,
      count: earlier?.entry.count ?? 1,
      paused,
      advice: this.adviceAt(failure, repeated),
      action: paused ? undefined : earlier?.entry.action,
      outcome: test.result?.outcome,
    };
    const recorded = Object.assign(earlier ?? {}, { entry, failure });
    this.byId.set(failure.id, recorded);
    this.byKey.set(entry.key, recorded);
    this.tests.set(testId, test);
    test.failures.add(recorded);
    if (failure.outline) this.upToDate.push(recorded);
    test.listed ||= entry.listed;
    if (paused) this.lastPause = recorded;
    amend(repeated, { listed: false, isRepeated: true });
    // What a confirming run finds matters more than a failure that has been fixed.
    const hasRoom =
      !this.shown ||
      this.shown === repeated ||
      (this.fixes.confirmation && this.shown.entry.outcome === 'passed');
    if (paused || (entry.listed && hasRoom)) this.shown = recorded;
    return test.listed;
  }

  private conclude(result: TestResult): boolean {
    this.hasRun = true;
    if (result.outcome === 'failed' || result.outcome === 'errored') this.failedTests.add(result.testId);
    else this.failedTests.delete(result.testId);
    const test = this.tests.get(result.testId);
    if (!test) return false;
    if (test.listed) {
      test.result = result;
      for (const recorded of test.failures) amend(recorded, { outcome: result.outcome });
      return true;
    }
    // Evidence without a failure is never shown, and a large passing suite has a lot of evidence.
    for (const { entry, failure } of test.failures) {
      this.byId.delete(failure.id);
      this.byKey.delete(entry.key);
    }
    this.tests.delete(result.testId);
    return false;
  }
}

function amend(recorded: Recorded | undefined, change: Partial<Entry>): boolean {
  if (recorded) recorded.entry = { ...recorded.entry, ...change };
  return recorded !== undefined;
}
