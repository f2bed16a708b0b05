// The failures of one run, what was done about each, and which of them the panel shows.
import type { Moment, Row } from '../../protocol/calls';
import type { RunEvent, RunEvents } from '../../protocol/dap';
import type { Failure } from '../../protocol/failure';
import { isAtAssertion, topPlace } from '../../protocol/failureSource';
import type { Entry, RunState } from '../../protocol/panel';
import { describeRefusals } from '../../protocol/refusals';
import type { TestCase, TestResult } from '../../protocol/result';
import { abridge, headlineOf } from '../../webview/model/wording';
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

const missedEdit = {
  action: 'restartTest',
  reason: 'This statement runs none of the code that you changed, so Retry cannot help.',
} as const;

let lastKey = 0;

export class RunRecord {
  shown: Recorded | undefined;
  /** Where in the past the debugger stands. */
  moment: Moment | undefined;
  readonly movedLines = new MovedLines();
  readonly failedTests = new Set<string>();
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
        this.titles.set(body.test.id, titleOf(body.test));
        return false;
      case 'assertpoint/failure':
        return this.add(body);
      case 'assertpoint/repeated':
        return amend(this.byId.get(body.failureId), { count: body.count });
      case 'assertpoint/resolved':
        return amend(this.byId.get(body.failureId), {
          paused: false,
          ...(body.interrupted ? { interrupted: true } : { action: body.action }),
        });
      case 'assertpoint/moment':
        this.moment = body.moment;
        return true;
      case 'assertpoint/edits': {
        const reason = `Retry cannot use your edit. ${describeRefusals(body.refused)}`;
        return body.refused.length > 0 && amend(this.pause, { advice: { action: 'restartTest', reason } });
      }
      case 'assertpoint/result':
        return this.conclude(body);
      default:
        return false;
    }
  }

  /** The user has changed a Python file. Returns whether the panel has changed. */
  noteEdit(): boolean {
    const outdated = this.upToDate.splice(0).map((recorded) => amend(recorded, { isEdited: true }));
    const isAdvised = this.pause?.entry.advice?.action === 'retry';
    return (!isAdvised && amend(this.pause, { advice: { action: 'retry' } })) || outdated.length > 0;
  }

  end(): void {
    this.state = 'ended';
    this.moment = undefined;
    this.titles.clear();
    amend(this.pause, { paused: false });
  }

  private add(failure: RunEvents['assertpoint/failure']): boolean {
    const { testId, exception, origin, evidence, paused } = failure;
    const test = this.tests.get(testId) ?? { failures: new Set(), listed: false };
    const earlier = this.byId.get(failure.id);
    // A thousand worker exceptions make one row: the others show beside the first.
    const deservesRow = paused || (!evidence && (origin.source === 'test' || !test.listed));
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
      advice: failure.missedEdit ? missedEdit : undefined,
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
    if (paused || (entry.listed && !this.shown)) this.shown = recorded;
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

function titleOf(test: TestCase): string {
  const name = test.names.join('.') || test.id;
  return abridge(test.case === undefined ? name : `${name}[${test.case}]`, 200);
}
