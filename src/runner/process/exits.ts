// Says how a process ended.
import { constants } from 'node:os';

export const killedCode = -constants.signals.SIGKILL;

/** Windows has no signals: a crash ends a process with an error status, such as this access violation. */
const firstErrorStatus = 0xc0000005;

/** The code is negative for a signal, as in Python. */
export const exitCodeOf = (status: number | null, signal: NodeJS.Signals | null) =>
  signal ? -constants.signals[signal] : (status ?? 1);

export function describeExit(code: number): string {
  if (code >= firstErrorStatus) return `crashed with status 0x${code.toString(16).toUpperCase()}`;
  const signal = Object.entries(constants.signals).find(([, number]) => number === -code);
  return signal ? `was killed by ${signal[0]}` : `exited with code ${code}`;
}
