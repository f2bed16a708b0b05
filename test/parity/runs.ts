// A suite's run under its plain runner, and under Debug.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { TestResult } from '../../src/protocol/result';
import type { Checkout } from '../suites/suites';
import { Session } from '../support/session';

export type Verdicts = Record<string, { outcome: string; lines: (string | null)[] }>;

/** A planted bug can make a test loop, or allocate, without end. */
const memoryLimit = 'ulimit -v 6000000 2>/dev/null; exec "$@"';

/** Undefined if it did not end within the limit. */
export async function plainRun(
  { project, framework, env }: Checkout,
  python: string,
  args: string[],
  limit = 900_000,
) {
  const file = path.join(path.dirname(project.root), 'verdicts.json');
  rmSync(file, { force: true });
  const runner =
    framework === 'pytest'
      ? ['-m', 'pytest', '-p', 'plain_verdicts', '--continue-on-collection-errors', '--tb=no']
      : [path.join(__dirname, '../suites/plain_verdicts.py')];
  const command = [python, ...runner, ...args];
  const child = spawn('sh', ['-c', framework === 'pytest' ? memoryLimit : 'exec "$@"', 'sh', ...command], {
    cwd: project.root,
    env: { ...process.env, ...env, VERDICTS_FILE: file },
    stdio: 'ignore',
    timeout: limit,
    killSignal: 'SIGKILL',
  });
  await once(child, 'exit');
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Verdicts) : undefined;
}

export async function debugRun({ project, framework, env }: Checkout, python: string, tests: string[]) {
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, project);
  try {
    await session.launch({ python, framework, env, tests });
    const pauses = (await session.runThrough()).map(({ failure, frames: [top] }) => ({
      testId: failure.testId,
      kind: failure.kind,
      live: failure.live,
      line: `${path.relative(project.root, top?.source?.path ?? '')}:${top?.line}`,
    }));
    const results = new Map(
      session.bodies<TestResult>('assertpoint/result').map((result) => [result.testId, result]),
    );
    return {
      pauses,
      results,
      problems: session.bodies('assertpoint/problem').map(({ message }) => message as string),
    };
  } finally {
    await close();
  }
}
