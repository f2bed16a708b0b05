// The state of each attempt at a test. Only this class changes that state; the other classes ask.
import type { Phase } from '../../protocol/failure';
import type { TestRecord } from './testRecord';

/**
 * ```text
 * notStarted ──> running ──> finished
 *      └────────────┴───────────┴──> restarting
 * ```
 * An attempt is `notStarted` while it only has failures from an import, a shared fixture or an early worker.
 * A `restarting` attempt neither pauses nor gives a result. It stays so: the test's next start is a new attempt.
 */
export type AttemptState = 'notStarted' | 'running' | 'finished' | 'restarting';

export class Attempts {
  private readonly states = new WeakMap<TestRecord, AttemptState>();
  private readonly occupying = new Set<TestRecord>();
  /** By test: how many edits had been applied at its last restart in the same Python. */
  private readonly editsAtRestart = new Map<string | null, number>();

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

  forgetPython(): void {
    this.occupying.clear();
  }

  private move(attempt: TestRecord, state: AttemptState): void {
    if (!this.isRestarting(attempt)) this.states.set(attempt, state);
  }
}
