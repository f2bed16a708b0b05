// The state of each attempt at a test. Only this class changes that state; the other classes ask.
import type { Phase } from '../../protocol/failure';
import { isSameFailure, isSameStatement, type FailureSketch } from './sameFailure';
import type { TestRecord } from './testRecord';
import type { FailureEntry } from './verdict';

/**
 * ```text
 * notStarted ──> running ──> finished
 *      └────────────┴───────────┴──> restarting
 * ```
 * An attempt is `notStarted` while it only has failures from an import, a shared fixture or an early worker.
 * A `restarting` attempt neither pauses nor gives a result. It stays so: the test's next start is a new attempt.
 */
export type AttemptState = 'notStarted' | 'running' | 'finished' | 'restarting';

/** How Try the fix has last run a test in this Python. */
type FixStep = 'retry' | 'restartTest';

interface PastFailure {
  attempt: TestRecord;
  entry: FailureEntry;
  sketch: FailureSketch;
}

export class Attempts {
  private readonly states = new WeakMap<TestRecord, AttemptState>();
  private readonly occupying = new Set<TestRecord>();
  /** By test: how many edits had been applied at its last restart in the same Python. */
  private readonly editsAtRestart = new Map<string | null, number>();
  /** By test: the fix that is being tried, and the failure that the user chose it at. */
  private readonly fixes = new Map<string | null, { step: FixStep; before: FailureSketch }>();
  /** By test: its failures that no further attempt has repeated. */
  private readonly pastFailures = new Map<string | null, PastFailure[]>();
  /** The tests that the user has run again, and that have not passed since. */
  private readonly repeatedTests = new Set<string | null>();

  /** The attempts that a process is working on, oldest first. A `restarting` one is here during its teardown. */
  get active(): ReadonlySet<TestRecord> {
    return this.occupying;
  }

  stateOf(attempt: TestRecord): AttemptState {
    return this.states.get(attempt) ?? 'notStarted';
  }

  isRestarting(attempt: TestRecord): boolean {
    return this.stateOf(attempt) === 'restarting';
  }

  start(attempt: TestRecord, previous?: TestRecord): void {
    if (previous) this.occupying.delete(previous);
    this.occupying.add(attempt);
    this.move(attempt, 'running');
  }

  finish(attempt: TestRecord): void {
    this.occupying.delete(attempt);
    this.fixes.delete(attempt.testId);
    this.move(attempt, 'finished');
  }

  /** The user has chosen Restart test. */
  restart(attempt: TestRecord): void {
    this.move(attempt, 'restarting');
  }

  /** With xdist, other tests may have failed with the code that an edit has just replaced. */
  restartOutdated(attempts: TestRecord[]): void {
    for (const attempt of attempts) if (this.stateOf(attempt) === 'running') this.restart(attempt);
  }

  /** Returns why Restart test needs a new Python, or undefined. Call it once for each restart, which it counts. */
  planRestart(attempt: TestRecord, phase: Phase, editCount: number): string | undefined {
    const state = this.stateOf(attempt);
    if (phase === 'import') return 'The failure came during an import.';
    if (state === 'finished') return 'The test has ended.';
    if (state === 'notStarted')
      return 'The failure came from code that many tests share, such as setUpClass.';
    // Something that the old code made, such as another module's constant, may still make the test fail.
    if (editCount > 0 && this.editsAtRestart.get(attempt.testId) === editCount) {
      this.editsAtRestart.delete(attempt.testId);
      return 'The test has been restarted with these edits before.';
    }
    this.editsAtRestart.set(attempt.testId, editCount);
    return undefined;
  }

  /** Whether Retry alone can show that a fix works. An earlier failure or skip of this attempt would stand. */
  retryTriesFix(attempt: TestRecord, failure: FailureEntry): boolean {
    const others = attempt.failures.filter(
      (each) => each !== failure && each.counts && each.action !== 'retry',
    );
    return this.stateOf(attempt) === 'running' && failure.phase !== 'import' && others.length === 0;
  }

  /** The user has chosen Retry, Restart test or Try the fix. */
  noteRepeat({ testId }: TestRecord): void {
    this.repeatedTests.add(testId);
  }

  /** For a test that has passed: whether that is news, because the user had run it again. It is news once. */
  takeRepeat({ testId }: TestRecord): boolean {
    return this.repeatedTests.delete(testId);
  }

  /** Without `failure`, the fix goes on to a further step for the same failure. */
  tryFix({ testId }: TestRecord, step: FixStep, failure = this.fixes.get(testId)?.before): void {
    if (failure) this.fixes.set(testId, { step, before: failure });
  }

  endFix({ testId }: TestRecord): void {
    this.fixes.delete(testId);
  }

  fixTried({ testId }: TestRecord): FixStep | undefined {
    return this.fixes.get(testId)?.step;
  }

  /** Whether this failure leaves it open that the fix was right, and that only the way of trying it fell short. */
  fixMayFallShort({ testId }: TestRecord, failure: FailureSketch): boolean {
    const fix = this.fixes.get(testId);
    if (!fix) return false;
    // A repeated statement works on what its first run has left, so even a new message may not be the fix's.
    return (fix.step === 'retry' ? isSameStatement : isSameFailure)(fix.before, failure);
  }

  /** Keeps a failure that the user is told of. Returns the earlier failure that it repeats, if there is one. */
  noteFailure(failure: PastFailure): FailureEntry | undefined {
    const { attempt, sketch } = failure;
    const past = this.pastFailures.get(attempt.testId) ?? [];
    const index = past.findIndex(
      (each) =>
        (each.attempt !== attempt || each.entry.action === 'retry') && isSameStatement(each.sketch, sketch),
    );
    const [repeated] = index < 0 ? [] : past.splice(index, 1);
    if (repeated) repeated.entry.isRepeated = true;
    this.pastFailures.set(attempt.testId, [...past, failure]);
    return repeated?.entry;
  }

  forgetPython(): void {
    this.fixes.clear();
    this.occupying.clear();
  }

  private move(attempt: TestRecord, state: AttemptState): void {
    if (!this.isRestarting(attempt)) this.states.set(attempt, state);
  }
}
