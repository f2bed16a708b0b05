// Answers "should this failure pause?". Python has already evaluated the filters, conditions and outcome rules.
import type { Action, FilterId } from '../../protocol/failure';
import type { LiveOptions } from '../../protocol/launch';
import type { RuntimeProcess } from '../channel/channel';
import type { Attempts } from '../results/attempts';
import { hasOwnFailure } from '../results/verdict';
import type { PendingFailure } from './pendingFailure';

/** A failure is asked about when it arrives, and again while it waits, since the user decides things meanwhile. */
export type Occasion =
  /** Python has reported the failure, or found at the test's end that nobody read its job's exception. */
  | { at: 'report' | 'testEnd'; /** The same failure has, or has had, a pause. */ isRepeat: boolean }
  /** Asking on this occasion has no side effects. */
  | { at: 'queue'; process: RuntimeProcess };

export type PauseAnswer =
  | 'pause'
  /** Skip the statement without asking: the user has chosen Skip for this run on it. */
  | 'skip'
  /** Say nothing, and let Try the fix go on to its next way of running the test. */
  | 'tryFurther'
  /** Report it without a pause. */
  | 'report'
  /** As `report`, because the user has resumed its group. It need not wait behind another pause. */
  | 'resumed'
  /** Show it with its test, which it does not fail. */
  | 'evidence'
  /** Say nothing: its test is being restarted. */
  | 'discard';

/** What the rules need from a debug session. */
export interface PauseSettings {
  isFilterOn(filter: FilterId): boolean;
  /** Counts a hit of a `failed()` breakpoint, and returns whether its hit condition holds. */
  countHit(breakpoint: number): boolean;
  /** Prints a logpoint's message. */
  log(text: string): void;
}

export class PauseRules {
  private readonly skippedSites = new Set<string | undefined>();
  private readonly resumedGroups = new Set<string>();

  constructor(
    private readonly attempts: Attempts,
    private readonly options: () => LiveOptions,
    private readonly isStopped: () => boolean,
    /** Undefined while nothing is to pause. */
    private readonly debug: () => PauseSettings | undefined,
  ) {}

  shouldPause(failure: PendingFailure, occasion: Occasion): PauseAnswer {
    const debug = this.debug();
    const { record, entry, message } = failure;
    const { pause, breakpoint, log } = message.policyResult;
    if (this.attempts.isRestarting(record)) return 'discard';
    if (occasion.at !== 'queue') {
      if (entry.kind === 'background' && this.options().backgroundFailures !== 'fail') return 'evidence';
      if (message.role === 'duplicate' || occasion.isRepeat) return 'report';
      // The test may have failed before it could read the job's result.
      if (occasion.at === 'testEnd' && hasOwnFailure(record)) return 'report';
      if (entry.override || entry.expected) return 'report';
    }
    if (!debug) return 'report';
    // This comes before the breakpoints and the groups, because a skip changes what the test does next.
    if (this.skippedSites.has(message.site)) return 'skip';
    if (occasion.at !== 'queue') {
      if (breakpoint !== undefined && !debug.countHit(breakpoint)) return 'report';
      if (log !== undefined) debug.log(log);
      return pause ? 'pause' : 'report';
    }
    if (this.resumedGroups.has(failure.groupId) || failure.repeatsResumedInTest) return 'resumed';
    if (failure.isCoveredByChoice) return 'report';
    if (!occasion.process.isOpen || this.isStopped()) return 'report';
    if (breakpoint === undefined && !debug.isFilterOn(entry.kind)) return 'report';
    return this.attempts.fixMayFallShort(record, failure.sketch) ? 'tryFurther' : 'pause';
  }

  /** Keeps the actions that apply to later failures of the run too. */
  remember(failure: PendingFailure, action: Action): void {
    if (action === 'skipAlways') this.skippedSites.add(failure.message.site);
    if (action === 'resumeAlike') this.resumedGroups.add(failure.groupId);
  }
}
