// Restart test with `atRaise`: has Python trace exceptions until the test pauses again or ends.
import { consoleLine, type RunEvent } from '../protocol/dap';
import type { PendingFailure } from '../runner/failures/pendingFailure';
import { patternOf } from '../runner/results/sameFailure';
import type { Breakpoints } from './breakpoints';

export class RaiseWait {
  constructor(
    private readonly breakpoints: Breakpoints,
    private readonly synchronize: () => Promise<void>,
    private readonly emit: (event: RunEvent) => void,
  ) {
    // The breakpoints outlive a Restart, and this wait must not.
    breakpoints.awaitedRaise = undefined;
  }

  /** An exception from another process, or from no line of the user's, has no site. It only gets a recording. */
  async begin({ message: { raiseSite: site }, details: { testId } }: PendingFailure): Promise<void> {
    this.breakpoints.awaitedRaise = site && { testId, site, pattern: patternOf(site.message) };
    await this.synchronize();
  }

  /** Call it with each event of the run. */
  follow({ event, body }: RunEvent): void {
    const awaited = this.breakpoints.awaitedRaise;
    if (event !== 'assertpoint/failure' && event !== 'assertpoint/result') return;
    if (!awaited || body.testId !== awaited.testId) return;
    if (
      event === 'assertpoint/failure' &&
      !(body.paused && body.exception.type === lastName(awaited.site.type))
    )
      return;
    if (event === 'assertpoint/result')
      this.emit(consoleLine(`The test did not pause at the ${awaited.site.type} this time.`));
    this.breakpoints.awaitedRaise = undefined;
    void this.synchronize();
  }
}

const lastName = (qualified: string) => qualified.split('.').at(-1);
