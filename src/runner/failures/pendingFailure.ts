import type { RunEvent } from '../../protocol/dap';
import type { Action, FailureDetails } from '../../protocol/failure';
import { actions } from '../../protocol/names';
import type { Attempts } from '../results/attempts';
import { sketchOf, type FailureSketch } from '../results/sameFailure';
import type { TestRecord } from '../results/testRecord';
import { entryOf } from '../results/testResults';
import { goesOn, isSkip, skippedRemark, type FailureEntry, type OutcomeOverride } from '../results/verdict';
import { groupIdOf } from './groups';
import type { ReportedFailure } from './recordings';

const ruleOutcomes = { xfail: 'xfailed', skip: 'skipped', pass: 'passed' } as const;

/** A failure between its report and its resolution. */
export class PendingFailure {
  readonly details: FailureDetails;
  readonly entry: FailureEntry;
  readonly groupId: string;

  constructor(
    readonly message: ReportedFailure,
    readonly record: TestRecord,
    private readonly attempts: Attempts,
    private readonly emit: (event: RunEvent) => void,
  ) {
    const { unavailable } = message.details;
    this.details = {
      ...message.details,
      testId: record.testId,
      // Try the fix can always end in Restart test.
      unavailable: unavailable.restartTest
        ? { ...unavailable, tryFix: unavailable.restartTest }
        : unavailable,
    };
    this.entry = entryOf(this.details, message.expected);
    this.groupId = groupIdOf(this.details);
    const { rule } = message.policyResult;
    if (rule) {
      const outcome = ruleOutcomes[rule.outcome];
      const remark = `The outcome rule "${rule.when}" made ${this.entry.summary} count as ${outcome}.`;
      this.entry.override = { outcome, reason: rule.reason ?? this.entry.summary, remark };
    }
  }

  get sketch(): FailureSketch {
    return sketchOf(this.details);
  }

  get actions(): Action[] {
    return actions.filter((action) => !this.details.unavailable[action]);
  }

  /** Once the user has chosen the test's outcome, only a failure in teardown can still change it. */
  get isCoveredByChoice(): boolean {
    return (
      this.record.choice !== undefined &&
      (this.entry.phase !== 'teardown' || this.entry.kind === 'background')
    );
  }

  get repeatsResumedInTest(): boolean {
    return this.entry.kind === 'background' && this.record.resumedGroups?.has(this.groupId) === true;
  }

  /** Lets an earlier Mark xfail or Skip test cover this failure too. */
  applyChoice(): void {
    this.record.choice ??= this.record.earlierChoice;
    if (this.isCoveredByChoice) this.entry.override = this.record.choice;
  }

  announce(as: 'paused' | 'unpaused' | 'evidence'): void {
    const paused = (this.entry.wasPaused = as === 'paused');
    const skipped = this.record.failures.filter((each) => each !== this.entry && isSkip(each.action));
    const followsSkip = as !== 'evidence' && skipped.length > 0 && this.entry.kind === 'error';
    const { record: attempt, entry } = this;
    const repeated =
      as === 'evidence' ? undefined : this.attempts.noteFailure({ attempt, entry, sketch: this.sketch });
    const body = {
      ...this.details,
      groupId: this.groupId,
      repeats: repeated?.id,
      evidence: as === 'evidence',
      remarks: [
        ...this.details.remarks,
        ...(followsSkip ? [`This error may be caused by an earlier skip. ${skippedRemark(skipped)}`] : []),
      ],
      paused,
      actions: paused ? this.actions : [],
      outline: as === 'evidence' ? undefined : this.message.past?.callRows.top(),
      isThinned: this.message.past?.isThinned || undefined,
    };
    this.emit({ event: 'assertpoint/failure', body });
  }

  /**
   * Lets the failure continue without a pause. A caught exception is then no failure at all, so it is not
   * announced.
   */
  passOver(as: 'unpaused' | 'evidence' = 'unpaused'): void {
    const { failures } = this.record;
    if (this.entry.kind === 'caught') failures.splice(failures.lastIndexOf(this.entry), 1);
    else this.announce(as);
  }

  /** Ends the pause without an action from the user. */
  interrupt(): void {
    const body = { failureId: this.entry.id, action: 'resume', interrupted: true } as const;
    this.emit({ event: 'assertpoint/resolved', body });
  }

  /** `carriedOut` is what Try the fix has come to. */
  resolve(action: Action, given?: string, carriedOut = action): void {
    const { entry, record } = this;
    entry.action = carriedOut;
    // A skipped or retried statement counts in the verdict, whatever the test does with its worker's result.
    entry.counts ||= goesOn(carriedOut);
    this.emit({ event: 'assertpoint/resolved', body: { failureId: entry.id, action } });
    if (action === 'resume' && entry.kind === 'background')
      (record.resumedGroups ??= new Set()).add(this.groupId);
    if (action !== 'xfail' && action !== 'skipTest') return;

    const reason = given?.trim() ? given : entry.summary;
    const choice: OutcomeOverride =
      action === 'xfail'
        ? { outcome: 'xfailed', reason, remark: `Marked xfail at ${entry.place}.` }
        : { outcome: 'skipped', reason, remark: `Skipped by choice at ${entry.place}.` };
    record.choice = choice;
    for (const each of record.failures) each.override = choice;
    const target = this.details.xfailTarget;
    if (action !== 'xfail' || !target || record.testId === null) return;
    // The next run ends at the first failure, even if the user skipped that failure in this run.
    const raisesOther = record.failures.some((each) => isSkip(each.action) && each.kind !== entry.kind);
    const mark = {
      testId: record.testId,
      target: raisesOther ? { ...target, raises: undefined } : target,
      reason,
    };
    this.emit({ event: 'assertpoint/xfail', body: mark });
  }
}
