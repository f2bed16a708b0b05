// What the user's saved edits mean for the action with which a failure's pause ends.
import type { Action } from '../protocol/failure';
import { describeRefusals } from '../protocol/refusals';
import type { Step } from '../protocol/runtime';
import { UserError } from '../protocol/userError';
import type { RuntimeProcess } from '../runner/channel/channel';
import type { PendingFailure } from '../runner/failures/pendingFailure';
import type { Edits } from './edits';

export interface Way {
  /** Edits have been swapped in just now. */
  edited: boolean;
  /** Why Restart test takes a new Python. */
  newPython?: string;
}

export class GoingOn {
  /** By test: how many edits had been swapped in at its last restart in the same process. */
  private readonly restarts = new Map<string | null, number>();

  constructor(private readonly edits: Edits) {}

  /** Throws if the action would run other code than the user has in mind. */
  async prepare(process: RuntimeProcess, failure: PendingFailure, action: Action): Promise<Way> {
    const { applied, refused } = await this.edits.apply(process, action === 'restartTest');
    const edited = applied.length > 0;
    const refusals = describeRefusals(refused);
    if (action === 'restartTest') return { edited, newPython: refusals || this.obstacleToRestart(failure) };
    if (action === 'retry' && refusals) {
      const remedy = failure.actions.includes('restartTest') ? 'Restart test' : 'Restart';
      throw new UserError(`Retry cannot use your edit. ${refusals} Use ${remedy}, or change the edit.`);
    }
    this.edits.tellOldCodeRuns(refused);
    return { edited };
  }

  private obstacleToRestart({ record, observation }: PendingFailure): string | undefined {
    if (observation.phase === 'import') return 'The failure came during an import.';
    if (record.reports) return 'The test has ended.';
    if (!record.test) return 'The failure came in what many tests share.';
    const { count } = this.edits;
    // Something that the old code made, such as another module's constant, may be in the way.
    if (count > 0 && this.restarts.get(record.testId) === count) {
      this.restarts.delete(record.testId);
      return 'The test has been restarted with these edits before.';
    }
    this.restarts.set(record.testId, count);
    return undefined;
  }
}

/** What `continue` or a step does at a failure. */
export function meaningAt(
  { actions, observation }: PendingFailure,
  command: string,
): { action: Action; step: Step } {
  if (command === 'continue') return { action: 'resume', step: false };
  if (command === 'stepIn' && actions.includes('retry')) return { action: 'retry', step: 'into' };
  return { action: actions.includes('skip') ? 'skip' : 'resume', step: observation.live };
}
