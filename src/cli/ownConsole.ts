// Lends the streams of `assertpoint run` to its Python.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { isatty } from 'node:tty';
import type { Facilities, Terminal } from '../runner/placements/placement';

/** With `json`, standard output carries only events. `released` resolves when Python no longer uses the terminal. */
export function ownConsole(json: boolean): Facilities & { released(): Promise<unknown> } {
  let exited: Promise<unknown> = Promise.resolve();
  const terminal: Terminal = async ({ args: [command = '', ...args], cwd }) => {
    const child = spawn(command, args, { cwd, stdio: 'inherit' });
    await once(child, 'spawn');
    exited = once(child, 'exit');
  };
  const released = () => exited;
  return !json && isatty(0) && isatty(1) ? { terminal, released } : { hasInput: true, released };
}
