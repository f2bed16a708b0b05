// Applies saved edits before a failure's pause ends, and works out what they mean for the chosen action.
import * as errors from '../protocol/errors';
import type { Action } from '../protocol/failure';
import { describeRefusals } from '../protocol/refusals';
import type { StepMode } from '../protocol/runtime';
import type { RuntimeProcess } from '../runner/channel/channel';
import type { PendingFailure } from '../runner/failures/pendingFailure';
import type { Attempts } from '../runner/results/attempts';
import type { Edits } from './edits';

export interface ResumePlan {
  /** Edits have been swapped in just now. */
  edited: boolean;
  /** Why Restart test needs a new Python process. */
  newPython?: string;
}

export class ResumePlanner {
  constructor(
    private readonly edits: Edits,
    private readonly attempts: Attempts,
  ) {}

  /** Throws if Retry would run the old code in place of the user's edit. */
  async prepare(process: RuntimeProcess, failure: PendingFailure, action: Action): Promise<ResumePlan> {
    const { applied, refused } = await this.edits.apply(process, action === 'restartTest');
    const edited = applied.length > 0;
    const refusals = describeRefusals(refused);
    if (action === 'restartTest') {
      const { record, details } = failure;
      return {
        edited,
        newPython: refusals || this.attempts.planRestart(record, details.phase, this.edits.count),
      };
    }
    if (action === 'retry' && refusals) {
      throw errors.retryCannotUseEdit(refusals, failure.actions.includes('restartTest'));
    }
    this.edits.tellOldCodeRuns(refused);
    return { edited };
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
