// A suite's run under its plain runner.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Checkout } from '../suites/suites';
import { lastLines } from './excerpts';

export type Verdicts = Record<string, { outcome: string; lines: (string | null)[] }>;

export const recorder = path.join(__dirname, '../suites/plain_verdicts.py');

export const isRed = (outcome?: string) => outcome === 'failed' || outcome === 'errored';

async function record(
  { project, framework, env }: Checkout,
  command: string[],
  args: string[],
  limit: number,
) {
  const file = project.path('../verdicts.json');
  const log = project.path('../plain.log');
  rmSync(file, { force: true });
  const runner =
    framework === 'pytest'
      ? ['-m', 'pytest', '-p', 'plain_verdicts', '--continue-on-collection-errors', '--tb=no']
      : [recorder];
  // A pipe would stay open for as long as any process that a test left behind.
  const output = openSync(log, 'w');
  const child = spawn(command[0]!, [...command.slice(1), ...runner, ...args], {
    cwd: project.root,
    env: { ...process.env, ...env, VERDICTS_FILE: file },
    stdio: ['ignore', output, output],
    timeout: Math.ceil(limit * 1000),
    killSignal: 'SIGKILL',
  });
  closeSync(output);
  const [code, signal] = await once(child, 'exit');
  const verdicts = existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Verdicts) : undefined;
  return { verdicts, ending: (signal ?? code) as string | number, log };
}

/** Throws unless the runner got to its end. */
export async function plainRun(checkout: Checkout, python: string, args: string[]) {
  const started = performance.now();
  const { verdicts, ending, log } = await record(checkout, [python], args, 900);
  if (!verdicts || (ending !== 0 && ending !== 1))
    throw new Error(`The plain run ended with ${ending}:\n${lastLines(readFileSync(log, 'utf8'), 15)}`);
  return { verdicts, seconds: (performance.now() - started) / 1000 };
}

/** A planted bug can make a test loop, or allocate, without end. A run over `limit` seconds has no verdicts. */
export async function plainRunWithBug(checkout: Checkout, python: string, args: string[], limit: number) {
  const withMemoryLimit = ['sh', '-c', 'ulimit -v 6000000 2>/dev/null; exec "$@"', 'sh', python];
  return (await record(checkout, withMemoryLimit, args, limit)).verdicts ?? {};
}

/** Of the latest plain run. Where warnings are errors, a file that a bug has leaked can raise at pytest's exit. */
export const hasPytestRaised = ({ project }: Checkout) =>
  project.read('../plain.log').includes('pytest/__main__.py", line');
