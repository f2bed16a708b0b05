// A suite's run under Debug. Whatever goes wrong with the run itself is returned, not thrown.
import { once } from 'node:events';
import path from 'node:path';
import type { Failure } from '../../src/protocol/failure';
import type { TestCase, TestResult } from '../../src/protocol/result';
import type { Checkout } from '../suites/suites';
import { Session } from '../support/session';
import { firstLines, lastLines, messageOf } from './excerpts';

export interface Pause {
  testId: string | null;
  /** The failure's kind, or the reason of a stop that has no failure. */
  kind: Failure['kind'] | `stop for ${string}`;
  live: boolean;
  line: string;
  isOverflow: boolean;
}

export type DebugRun = Awaited<ReturnType<typeof debugRun>>;

const faultNotice = /^(Assertpoint (itself|dropped)|The debugger could not)/;
/** For a run that keeps talking. The session itself gives up on one that has gone silent. */
const limitInMinutes = 15;
const secondsToExit = 20;

async function continueToEnd(session: Session, pauses: Pause[]): Promise<void> {
  for (;;) {
    const { event, body } = await session.next(['stopped', 'terminated']);
    if (event === 'terminated') return;
    const { threadId } = body;
    const [top] = (await session.request('stackTrace', { threadId })).stackFrames;
    const failure = session.failures.findLast(({ id }) => id === body.failureId);
    pauses.push({
      testId: failure ? failure.testId : latestTest(session),
      kind: failure?.kind ?? `stop for ${body.reason}`,
      live: failure?.live ?? true,
      isOverflow: failure?.exception.type === 'RecursionError',
      line: top?.source?.path
        ? `${path.relative(session.project.root, top.source.path)}:${top.line}`
        : 'no source',
    });
    await session.request('continue', { threadId });
  }
}

const latestTest = (session: Session) =>
  session.bodies<{ test: TestCase }>('assertpoint/started').at(-1)?.test.id ?? null;

/** Says why the run did not get to its end, if it did not. */
async function breakdownOf(session: Session, run: Promise<void>): Promise<string | undefined> {
  const reason = await Promise.race([
    run.then(
      () => undefined,
      (error) => firstLines(messageOf(error), 1),
    ),
    once(session.adapter, 'exit').then(([code, signal]) => `The adapter ended with ${signal ?? code}.`),
    once(AbortSignal.timeout(limitInMinutes * 60_000), 'abort').then(
      () => `It took over ${limitInMinutes} minutes.`,
    ),
  ]);
  if (!reason) return undefined;
  return `The Debug run broke off. ${reason} The last test to start: ${latestTest(session) ?? 'none'}\n${lastLines(session.output, 15)}`;
}

export async function debugRun(
  { project, framework, env, attributes }: Checkout,
  python: string,
  tests: string[],
) {
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, project);
  const pauses: Pause[] = [];
  const run = session
    .launch({ python, framework, env, tests, ...attributes })
    .then(() => continueToEnd(session, pauses));
  const breakdown = await breakdownOf(session, run);

  // Closing adds results and problems of its own.
  const results = new Map(
    session.bodies<TestResult>('assertpoint/result').map((result) => [result.testId, result]),
  );
  const troubles: string[] = [
    ...(breakdown ? [breakdown] : []),
    ...session.bodies('assertpoint/problem').map(({ message }) => message),
    ...session
      .bodies('output')
      .map(({ output }) => output.trimEnd())
      .filter((output) => faultNotice.test(output)),
  ];
  const lastResort = setTimeout(() => {
    troubles.push(`The adapter was still there ${secondsToExit} s after its input ended.`);
    session.adapter.kill('SIGKILL');
  }, secondsToExit * 1000);
  await close();
  clearTimeout(lastResort);
  return { pauses, results, troubles };
}
