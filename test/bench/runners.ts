// The ways of running pytest that the benchmark compares. Times are wall times, in seconds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { TestResult } from '../../src/protocol/result';
import { SpareKeeper } from '../../src/runner/spares/keeper';
import { lendSpares } from '../../src/runner/spares/lending';
import type { Checkout } from '../suites/suites';
import { cli, testEnv } from '../support/project';
import { Session } from '../support/session';

export interface Work {
  checkout: Checkout;
  python: string;
  tests: string[];
  env?: Record<string, string>;
  launcher?: string[];
  /** One that has stock debugpy, if `python` does not. */
  debugpyPython?: string;
}

export interface Measured {
  seconds: number;
  /** Of the test process, in the system's own unit. */
  peak: number;
  output: string;
}

export const secondsBetweenRuns = 1.5;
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
export function cpuTimeOf(pid: number): number {
  const stat = `/proc/${pid}/stat`;
  const [user, system] = existsSync(stat) ? readFileSync(stat, 'utf8').split(' ').slice(13, 15) : [];
  return (Number(user) + Number(system)) / 100;
}

async function timed({ checkout, env }: Work, [command, ...words]: string[], more = {}): Promise<Measured> {
  const started = now();
  const options = { cwd: checkout.project.root, env: { ...process.env, ...more, ...checkout.env, ...env } };
  const child = spawn(command!, words, options);
  let output = '';
  child.stdout.on('data', (chunk) => (output = (output + chunk).slice(-10_000)));
  child.stderr.resume();
  await once(child, 'close');
  return measured(started, output);
}

export const plain = (work: Work) =>
  timed(work, [...(work.launcher ?? []), work.python, '-m', 'pytest', ...args, ...work.tests]);

export function commandLine(work: Work): Promise<Measured> {
  const env = { ASSERTPOINT_CACHE_DIR: testEnv.ASSERTPOINT_CACHE_DIR };
  return timed(
    work,
    [process.execPath, cli, 'run', '--python', work.python, ...work.tests, '--', ...args],
    env,
  );
}

export interface Script {
  attributes?: object;
  configure?: (session: Session) => Promise<unknown>;
  /** Gets the times of the `launch` request and of the adapter's start. Whatever stops after it is continued at once. */
  drive?: (session: Session, launched: number, clicked: number) => Promise<unknown>;
}

function startAdapter({ checkout }: Work, command?: string[]) {
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, checkout.project, command);
  return { session, close };
}

async function inSession(
  work: Work,
  adapter: string[] | undefined,
  launch: (session: Session) => Promise<number>,
  script: Script,
) {
  // The adapter's own start counts.
  const started = now();
  const { session, close } = startAdapter(work, adapter);
  const launched = await launch(session);
  await script.drive?.(session, launched, started);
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
  const { python, launcher, tests, checkout, env } = work;
  const launch = async (session: Session) => {
    await session.request('threads');
    const launched = now();
    await session.launch(
      { python, launcher, tests, args, env: { ...checkout.env, ...env }, ...script.attributes },
      script.configure,
    );
    return launched;
  };
  return inSession(work, undefined, launch, script);
}

function pidOfSpare(): number {
  const children = `/proc/self/task/${process.pid}/children`;
  const pids = existsSync(children) ? readFileSync(children, 'utf8').trim().split(' ') : [];
  return Number(pids.find((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('_assertpoint')));
}

/** As in the editor: `run` uses the Python that the run before has left.
 * That run is cut short for a green suite, which leaves the same spare. */
export async function readySpare(work: Work, isRed = false) {
  const keeper = new SpareKeeper();
  const lending = await lendSpares(keeper);
  const attributes = { keepWarm: true, spares: lending.address };
  await assertpoint(work, {
    attributes: isRed ? attributes : { ...attributes, args: [...args, '--markers'] },
  });
  // The user's time between two runs.
  await delay(secondsBetweenRuns * 1000);
  const pid = pidOfSpare();
  return {
    megabytes: peakOf(pid) / 1024,
    cpuTime: cpuTimeOf(pid),
    run: (script: Script = {}) =>
      assertpoint(work, { ...script, attributes }).finally(() => {
        lending.close();
        keeper.drop();
      }),
  };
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
  return inSession(work, [work.debugpyPython ?? python, '-m', 'debugpy.adapter'], launch, script);
}
