import type { RunEvent } from '../../protocol/dap';
import type { Action, Observation } from '../../protocol/failure';
import { actions } from '../../protocol/names';
import { groupIdOf } from './groups';
import type { TestRecord } from '../results/testRecord';
import { chargeOf } from '../results/testResults';
import type { ReportedFailure } from './recordings';
import { goesOn, isSkip, skippedRemark, type Charge, type Excuse } from '../results/verdict';

const ruleOutcomes = { xfail: 'xfailed', skip: 'skipped', pass: 'passed' } as const;

/** A failure between its report and its resolution. */
export class PendingFailure {
  readonly observation: Observation;
  readonly charge: Charge;
  readonly groupId: string;

  constructor(
    readonly message: ReportedFailure,
    readonly record: TestRecord,
    private readonly emit: (event: RunEvent) => void,
  ) {
    this.observation = { ...message.observation, testId: record.testId };
    this.charge = chargeOf(this.observation, message.expected);
    this.groupId = groupIdOf(this.observation);
    const { rule } = message.wish;
    if (rule) {
      const outcome = ruleOutcomes[rule.outcome];
      const remark = `The outcome rule "${rule.when}" made ${this.charge.summary} count as ${outcome}.`;
      this.charge.excuse = { outcome, reason: rule.reason ?? this.charge.summary, remark };
    }
  }

  get actions(): Action[] {
    return actions.filter((action) => !this.observation.unavailable[action]);
  }

  /** Once the user has chosen the outcome, only a teardown can still go wrong. */
  get isCoveredByChoice(): boolean {
    return (
      this.record.choice !== undefined &&
      (this.charge.phase !== 'teardown' || this.charge.kind === 'background')
    );
  }

  get repeatsResumedInTest(): boolean {
    return this.charge.kind === 'background' && this.record.resumedGroups?.has(this.groupId) === true;
  }

  /** Lets an earlier Mark xfail or Skip test cover this failure too. */
  applyChoice(): void {
    if (this.isCoveredByChoice) this.charge.excuse = this.record.choice;
  }

  announce(as: 'paused' | 'unpaused' | 'evidence'): void {
    const paused = (this.charge.wasPaused = as === 'paused');
    const skipped = this.record.charges.filter((charge) => charge !== this.charge && isSkip(charge.action));
    const followsSkip = as !== 'evidence' && skipped.length > 0 && this.charge.kind === 'error';
    const body = {
      ...this.observation,
      groupId: this.groupId,
      evidence: as === 'evidence',
      remarks: [
        ...this.observation.remarks,
        ...(followsSkip ? [`This may follow from what came before it. ${skippedRemark(skipped)}`] : []),
      ],
      paused,
      actions: paused ? this.actions : [],
      outline: as === 'evidence' ? undefined : this.message.past?.outline.top(),
      isThinned: this.message.past?.isThinned || undefined,
    };
    this.emit({ event: 'assertpoint/failure', body });
  }

  /** It goes on its way without a pause. A caught exception is no failure then, so nobody hears of it. */
  passOver(as: 'unpaused' | 'evidence' = 'unpaused'): void {
    const { charges } = this.record;
    if (this.charge.kind === 'caught') charges.splice(charges.lastIndexOf(this.charge), 1);
    else this.announce(as);
  }

  /** Its pause ends though the user chose nothing. */
  interrupt(): void {
    const body = { failureId: this.charge.id, action: 'resume', interrupted: true } as const;
    this.emit({ event: 'assertpoint/resolved', body });
  }

  resolve(action: Action, given?: string): void {
    const { charge, record } = this;
    charge.action = action;
    // A skipped assert is the user's to answer for, whatever the test does with its worker's result.
    charge.counts ||= goesOn(action);
    this.emit({ event: 'assertpoint/resolved', body: { failureId: charge.id, action } });
    if (action === 'resume' && charge.kind === 'background')
      (record.resumedGroups ??= new Set()).add(this.groupId);
    if (action !== 'xfail' && action !== 'skipTest') return;

    const reason = given?.trim() ? given : charge.summary;
    const choice: Excuse =
      action === 'xfail'
        ? { outcome: 'xfailed', reason, remark: `Marked xfail at ${charge.place}.` }
        : { outcome: 'skipped', reason, remark: `Skipped by choice at ${charge.place}.` };
    record.choice = choice;
    for (const each of record.charges) each.excuse = choice;
    const target = this.observation.xfailTarget;
    if (action !== 'xfail' || !target || record.testId === null) return;
    // The next run ends at the first failure, also if it was skipped in this one.
    const raisesOther = record.charges.some((each) => isSkip(each.action) && each.kind !== charge.kind);
    const mark = {
      testId: record.testId,
      target: raisesOther ? { ...target, raises: undefined } : target,
      reason,
    };
    this.emit({ event: 'assertpoint/xfail', body: mark });
  }
}
