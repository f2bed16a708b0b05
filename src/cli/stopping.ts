// Ends `assertpoint run` early: on a signal, or when nobody reads its output any more.
import type { StopOptions } from '../runner/process/teardown';

export function stopWhenAsked(running: { stop(options?: StopOptions): Promise<void> }): void {
  let isStopping = false;
  /** The first call lets teardown run, and the second kills. */
  const stop = (options?: StopOptions) => {
    isStopping = true;
    void running.stop(options);
  };
  process.on('SIGINT', () => {
    if (!isStopping) process.stderr.write('\nStopping after teardown. Press Ctrl+C again to stop at once.\n');
    // Somebody is at the keyboard and can say when teardown has taken too long, as with pytest.
    stop({ waitsForTeardown: true });
  });
  for (const signal of ['SIGTERM', 'SIGHUP'] as const) process.on(signal, () => stop());
  // Each write to a closed pipe fails, and Ctrl+C closes the pipe to `tee` too. Neither counts as a second
  // request to stop.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => isStopping || stop());
}
