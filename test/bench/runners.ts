// The three ways of running pytest that the benchmark compares. Times are wall times, in seconds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import type { TestResult } from '../../src/protocol/result';
import type { Checkout } from '../suites/suites';
import { Session } from '../support/session';

export interface Work {
  checkout: Checkout;
  python: string;
  tests: string[];
  env?: Record<string, string>;
}

export interface Measured {
  seconds: number;
  /** Of the test process, in the system's own unit. */
  peak: number;
  output: string;
}

export const now = () => performance.now() / 1000;
const args = ['-q', '-p', 'peak_memory'];

function measured(started: number, output: string): Measured {
  const seconds = now() - started;
  const peak = /peak memory (\d+)/.exec(output)?.[1];
  if (!peak) throw new Error(`pytest did not run to its end:\n${output}`);
  return { seconds, peak: Number(peak), output };
}

/** NaN on a system without /proc. */
function peakOf(pid: number): number {
  const status = `/proc/${pid}/status`;
  return existsSync(status) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) : NaN;
}

/** In seconds, likewise. */
function cpuTimeOf(pid: number): number {
  const stat = `/proc/${pid}/stat`;
  const [user, system] = existsSync(stat) ? readFileSync(stat, 'utf8').split(' ').slice(13, 15) : [];
  return (Number(user) + Number(system)) / 100;
}

export async function plain({ checkout, python, tests, env }: Work, more: string[] = []): Promise<Measured> {
  const started = now();
  const options = { cwd: checkout.project.root, env: { ...process.env, ...checkout.env, ...env } };
  const child = spawn(python, ['-m', 'pytest', ...args, ...more, ...tests], options);
  let output = '';
  child.stdout.on('data', (chunk) => (output = (output + chunk).slice(-10_000)));
  await once(child, 'close');
  return measured(started, output);
}

export interface Script {
  /** Further launch attributes. */
  attributes?: object;
  configure?: (session: Session) => Promise<unknown>;
  /** Gets the time of the `launch` request. Whatever stops after it is continued at once. */
  drive?: (session: Session, launched: number) => Promise<unknown>;
}

async function inSession(
  work: Work,
  adapter: string[] | undefined,
  launch: (session: Session) => Promise<number>,
  script: Script,
) {
  // The adapter's own start counts.
  const started = now();
  let close = () => Promise.resolve();
  const session = new Session(
    { after: (end) => (close = end as typeof close) },
    work.checkout.project,
    adapter,
  );
  const launched = await launch(session);
  await script.drive?.(session, launched);
  for (let event = await session.next(['stopped', 'terminated']); event.event === 'stopped';) {
    await session.request('continue', { threadId: event.body.threadId });
    event = await session.next(['stopped', 'terminated']);
  }
  const result = {
    ...measured(started, session.output),
    stops: session.bodies('stopped').length,
    results: session.bodies<TestResult>('assertpoint/result'),
    adapterTime: cpuTimeOf(session.adapter.pid!),
    adapterPeak: peakOf(session.adapter.pid!),
  };
  await close();
  return result;
}

export function assertpoint(work: Work, script: Script = {}) {
  const { python, tests, checkout, env } = work;
  const launch = async (session: Session) => {
    await session.request('threads');
    const launched = now();
    const attributes = { python, tests, args, env: { ...checkout.env, ...env }, ...script.attributes };
    await session.launch(attributes, script.configure);
    return launched;
  };
  return inSession(work, undefined, launch, script);
}

/** With its own adapter and its compiled speed-ups, and without attaching to child processes. */
export function stockDebugpy(work: Work, filter: 'userUnhandled' | 'uncaught', script: Script = {}) {
  const { python, tests, checkout, env } = work;
  const launch = async (session: Session) => {
    await session.request('initialize', { adapterID: 'python', pathFormat: 'path' });
    const launched = now();
    const response = session.request('launch', {
      ...{ module: 'pytest', args: [...args, ...tests], python, cwd: checkout.project.root },
      ...{ env: { ...checkout.env, ...env }, console: 'internalConsole', subProcess: false },
    });
    await session.next('initialized');
    await session.request('setExceptionBreakpoints', { filters: [filter] });
    await script.configure?.(session);
    await session.request('configurationDone');
    await response;
    return launched;
  };
  return inSession(work, [python, '-m', 'debugpy.adapter'], launch, script);
}
