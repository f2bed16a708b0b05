// A Python of this machine, with pipes for its output.
import { spawn, type StdioNull, type StdioPipe } from 'node:child_process';
import type { Writable } from 'node:stream';
import * as errors from '../../protocol/errors';
import type { Recipe } from '../../protocol/spares';
import { exitCodeOf } from '../process/exits';

export type Printed = (stream: 'stdout' | 'stderr', text: string) => void;

export interface Child {
  /** The child leads a process group. Undefined if the child could not be started. */
  readonly pid: number | undefined;
  /** Resolves to the exit code, which is negative for a signal. */
  readonly exited: Promise<number>;
  /** Resolves when nothing can print any more. */
  readonly closed: Promise<unknown>;
  /** The child's output is buffered until this is called. */
  listen(printed: Printed): void;
  stopListening(): void;
}

export function startChild(
  { python, args, cwd, env }: Recipe,
  channel: string,
  input: StdioNull | StdioPipe,
): Child & { input: Writable | null } {
  const child = spawn(python, args, {
    cwd,
    env: { ...env, ASSERTPOINT_CHANNEL: channel },
    stdio: [input, 'pipe', 'pipe'],
    // The child gets its own process group, so that its whole tree can be ended at once.
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  const streams = ['stdout', 'stderr'] as const;
  return {
    pid: child.pid,
    input: child.stdin?.on('error', () => undefined) ?? null,
    exited: new Promise((resolve, reject) => {
      child.once('exit', (status, signal) => resolve(exitCodeOf(status, signal)));
      child.once('error', ({ message }) => reject(errors.pythonNotStarted(python, message)));
    }),
    closed: new Promise((resolve) => child.once('close', resolve)),
    listen: (printed) =>
      streams.forEach((name) =>
        child[name]?.setEncoding('utf8').on('data', (text: string) => printed(name, text)),
      ),
    stopListening: () => streams.forEach((name) => child[name]?.destroy()),
  };
}
