// Undoes a planted bug at its first pause, as a user would, and goes on to green in that session.
import type { Checkout } from '../suites/suites';
import { Session } from '../support/session';
import { firstLines, messageOf } from './excerpts';

export type Remedy = 'retry' | 'restart' | 'newPython';

/** Retry, Restart test, and Restart test again for a new Python. */
const mostActions = 3;

async function mend(session: Session, tests: string[], undo: () => void): Promise<Remedy> {
  let remedy: Remedy = 'retry';
  let stop = await session.stopOrEnd();
  undo();
  const counts = new Map<string | null, number>();
  for (; stop; stop = await session.stopOrEnd()) {
    const { testId, actions, exception } = stop.failure;
    const count = counts.get(testId) ?? 0;
    if (count === mostActions)
      throw new Error(`${testId} still fails: ${exception.type} ${exception.message}`);
    counts.set(testId, count + 1);
    const mayRetry = counts.size === 1 && count === 0 && actions.includes('retry');
    if (
      mayRetry &&
      (await session.resolve(stop, 'retry').then(
        () => true,
        () => false,
      ))
    )
      continue;
    remedy = 'restart';
    await session.resolve(stop, 'restartTest');
  }
  const outcomes = new Map(session.bodies('assertpoint/result').map((each) => [each.testId, each.outcome]));
  const left = tests.filter((id) => outcomes.get(id) !== 'passed');
  if (left.length > 0) throw new Error(`These did not pass: ${left.join(', ')}`);
  return session.output.includes('Restart test starts a new Python') ? 'newPython' : remedy;
}

/** What it took, if the tests ended green. */
export async function undoRun(
  { project, framework, env }: Checkout,
  python: string,
  tests: string[],
  undo: () => void,
): Promise<{ remedy?: Remedy; troubles: string[] }> {
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, project);
  try {
    const remedy = await mend(await session.launch({ python, framework, env, tests }), tests, undo);
    return { remedy, troubles: session.bodies('assertpoint/problem').map(({ message }) => message) };
  } catch (error) {
    return { troubles: [firstLines(messageOf(error), 2)] };
  } finally {
    await close();
  }
}
