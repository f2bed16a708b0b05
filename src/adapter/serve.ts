import { AssertpointSession } from './session';

/** Speaks the Debug Adapter Protocol on stdio. */
export function serve(): void {
  const session = new AssertpointSession();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => session.shutdown());
  process.stdin.on('end', () => session.shutdown());
  session.start(process.stdin, process.stdout);
}
