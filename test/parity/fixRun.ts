// Saves a fix at the first pause, as a user would, and chooses Try the fix wherever the run pauses.
import type { Outcome, TestResult } from '../../src/protocol/result';
import type { Checkout } from '../suites/suites';
import { Session } from '../support/session';
import { firstLines, messageOf } from './excerpts';

export type Remedy = 'retry' | 'restart' | 'newPython';

async function mend(session: Session, fix: () => void): Promise<void> {
  let stop = await session.stopOrEnd();
  if (!stop) throw new Error('The run never paused.');
  fix();
  const tried = new Set<string | null>();
  for (; stop; stop = await session.stopOrEnd()) {
    const { testId } = stop.failure;
    // The button itself goes on to a new Python if it has to, so a test that pauses again stays red.
    await session.resolve(stop, tried.has(testId) ? 'resume' : 'tryFix');
    tried.add(testId);
  }
}

function outcomesIn(events: Session['events']): Map<string, Outcome> {
  const results = events.filter(({ event }) => event === 'assertpoint/result');
  return new Map(results.map(({ body }) => [(body as TestResult).testId!, (body as TestResult).outcome]));
}

function summarize(session: Session) {
  const { events } = session;
  const confirming = events.findIndex(({ event }) => event === 'assertpoint/confirmation');
  const first = confirming < 0 ? events : events.slice(0, confirming);
  const started = first
    .filter(({ event }) => event === 'assertpoint/started')
    .map(({ body }) => body.test.id);
  const why = /starts a new Python\. (.*)/.exec(session.output)?.[1];
  const remedy: Remedy = why ? 'newPython' : new Set(started).size < started.length ? 'restart' : 'retry';
  return { remedy, why, outcomes: outcomesIn(events), unconfirmed: outcomesIn(first) };
}

/** What it took and why, and the last outcomes: at the end, and before the confirming run. */
export async function fixRun(
  { project, framework, env, attributes }: Checkout,
  python: string,
  tests: string[],
  fix: () => void,
) {
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, project);
  const troubles: string[] = [];
  try {
    await mend(await session.launch({ python, framework, env, tests, ...attributes }), fix);
  } catch (error) {
    troubles.push(firstLines(messageOf(error), 2));
  }
  troubles.push(...session.bodies('assertpoint/problem').map(({ message }) => message));
  // Closing adds results and problems of its own.
  const summary = { ...summarize(session), troubles };
  await close();
  return summary;
}
