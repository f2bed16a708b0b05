/** Measures how long a test or a run was paused in the debugger, so that its duration can leave that time out. */
export class PauseClock {
  private readonly startedAt = performance.now();
  private pausedMs = 0;
  /** Several threads and workers can wait at once, and that time counts once. */
  private waiting = 0;
  private waitingSince = 0;

  /** Returns the function that ends this pause. */
  pause(): () => void {
    if (this.waiting++ === 0) this.waitingSince = performance.now();
    return () => {
      if (--this.waiting === 0) this.pausedMs += performance.now() - this.waitingSince;
    };
  }

  get runningMs(): number {
    return this.withoutPauses(performance.now() - this.startedAt);
  }

  /** At the test's end: `reportedMs`, which the runner measured, without the pauses. */
  withoutPauses(reportedMs: number): number {
    const now = performance.now();
    const pausedMs = this.pausedMs + (this.waiting > 0 ? now - this.waitingSince : 0);
    // A post-mortem pause can lie between the phases that the runner times, so subtracting may take too much.
    const runningMs = now - this.startedAt - pausedMs;
    return Math.min(reportedMs, Math.max(reportedMs - pausedMs, runningMs));
  }
}
