// Applies saved edits before a failure's pause ends, and works out what they mean for the chosen action.
import type { Refusal } from '../protocol/edits';
import * as errors from '../protocol/errors';
import type { Action } from '../protocol/failure';
import { describeRefusals } from '../protocol/refusals';
import type { StepMode } from '../protocol/runtime';
import type { RuntimeProcess } from '../runner/channel/channel';
import type { PendingFailure } from '../runner/failures/pendingFailure';
import type { Run } from '../runner/run';
import type { EditWatch } from './changes/editWatch';
import { onePerFile, type Edits, type Proposal } from './edits';

export interface ResumePlan {
  /** What Python is to do. For Try the fix, this is Retry or Restart test. */
  action: Action;
  /** Edits have been swapped in just now. */
  edited: boolean;
  /** Why Restart test needs a new Python process. */
  newPython?: string;
}

const inNewPython = (reason: string): ResumePlan => ({
  action: 'restartTest',
  edited: false,
  newPython: reason,
});
const obstaclesIn = ({ refused, doubtedSwaps, doubtedFiles }: Proposal) =>
  refused.length > 0 ? refused : onePerFile([...doubtedSwaps, ...doubtedFiles]);

export class ResumePlanner {
  constructor(
    private readonly run: Run,
    private readonly watch: EditWatch,
    private readonly edits: Edits,
  ) {}

  /** Throws if Retry would run the old code in place of the user's edit, or no Python could run the edit. */
  async prepare(process: RuntimeProcess, failure: PendingFailure, action: Action): Promise<ResumePlan> {
    const { applyEdits } = this.run.options;
    await this.watch.pauseEnds({ saves: applyEdits || action === 'tryFix' });
    if (action === 'tryFix')
      return applyEdits ? this.planFix(process, failure) : inNewPython('"applyEdits" is off.');
    if (action === 'restartTest')
      return applyEdits ? this.planOwnRestart(process, failure) : this.restart(failure);
    if (action !== 'retry' || !applyEdits)
      return { action, edited: await this.edits.applyIfPossible(process) };
    const proposal = await this.edits.propose(process, false);
    const edited = await this.edits.commit(proposal);
    if (proposal.refused.length > 0)
      throw errors.retryCannotUseEdit(
        describeRefusals(proposal.refused),
        failure.actions.includes('restartTest'),
      );
    return { action, edited };
  }

  /** The test has failed again after Try the fix. Plans the next, more thorough way to run it. */
  escalate(failure: PendingFailure): ResumePlan {
    return this.run.attempts.fixTried(failure.record) === 'retry'
      ? this.restart(failure)
      : inNewPython('The test failed as before in this Python.');
  }

  private async planFix(process: RuntimeProcess, failure: PendingFailure): Promise<ResumePlan> {
    const canRetry =
      failure.actions.includes('retry') && this.run.attempts.retryTriesFix(failure.record, failure.entry);
    let proposal = await this.edits.propose(process, !canRetry);
    const syntaxErrors = proposal.refused.filter(({ isSyntaxError }) => isSyntaxError);
    if (syntaxErrors.length > 0) {
      this.edits.decline(proposal, syntaxErrors);
      throw errors.fixHasSyntaxError(describeRefusals(syntaxErrors));
    }
    if (canRetry && obstaclesIn(proposal).length === 0)
      return { action: 'retry', edited: await this.edits.commit(proposal) };
    // The obstacle may only be about a running function, which a restart ends.
    if (canRetry) proposal = await this.edits.propose(process, true);
    return this.planRestart(failure, proposal, obstaclesIn(proposal));
  }

  /** As Retry does, a restart that the user has chosen takes a swap against which nothing is known. */
  private async planOwnRestart(process: RuntimeProcess, failure: PendingFailure): Promise<ResumePlan> {
    const proposal = await this.edits.propose(process, true);
    return this.planRestart(failure, proposal, obstaclesIn({ ...proposal, doubtedSwaps: [] }));
  }

  private async planRestart(
    failure: PendingFailure,
    proposal: Proposal,
    obstacles: Refusal[],
  ): Promise<ResumePlan> {
    if (obstacles.length === 0) return this.restart(failure, await this.edits.commit(proposal));
    this.edits.decline(proposal, obstacles);
    return inNewPython(describeRefusals(obstacles));
  }

  private restart({ record, details }: PendingFailure, edited = false): ResumePlan {
    const newPython = this.run.attempts.planRestart(record, details.phase, this.edits.count);
    return { action: 'restartTest', edited, newPython };
  }
}

/** What `continue` or a step does at a failure. */
export function meaningAt(
  { actions, details }: PendingFailure,
  command: string,
): { action: Action; step: StepMode } {
  if (command === 'continue') return { action: 'resume', step: false };
  if (command === 'stepIn' && actions.includes('retry')) return { action: 'retry', step: 'into' };
  return { action: actions.includes('skip') ? 'skip' : 'resume', step: details.live };
}
