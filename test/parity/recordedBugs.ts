// Whether the default recording holds a planted bug whose function has returned by the time that an assert fails.
import { messageOf } from './excerpts';
import type { Checkout, Suite } from '../suites/suites';
import { move } from '../support/rewinding';
import { Session } from '../support/session';
import { plantedBugs, type PlantedBug } from './bugs';

/** Of a bug's red tests, so many are tried for one that fails in that way. */
const mostTried = 4;

/** Debugs the test alone, and runs back to a breakpoint on the changed line. Undefined if it fails otherwise. */
async function isInRecording({ checkout, path, line }: PlantedBug, python: string, test: string) {
  const { project, framework, env } = checkout;
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, project);
  try {
    const failure = await (await session.launch({ python, framework, env, tests: [test] })).stopOrEnd();
    const source = { path: project.path(path) };
    if (failure?.failure.kind !== 'assertion' || failure.frames[0]?.source?.path === source.path)
      return undefined;
    await session.request('setBreakpoints', { source, breakpoints: [{ line }] });
    const { body, frames } = await move(session, failure, 'reverseContinue');
    return body.reason === 'breakpoint' && frames[0]?.line === line;
  } finally {
    await close();
  }
}

export async function findBugsInRecordings(suite: Suite, clean: Checkout, python: string, count: number) {
  const tally = { returned: 0, recorded: 0, missed: [] as string[], faults: [] as string[] };
  for await (const bug of plantedBugs(suite, clean, python, count)) {
    for (const test of bug.red.slice(0, mostTried)) {
      const isFound = await isInRecording(bug, python, test).catch(
        (error) => void tally.faults.push(`${bug.label}: ${messageOf(error)}`),
      );
      if (isFound === undefined) continue;
      tally.returned++;
      if (isFound) tally.recorded++;
      else tally.missed.push(`${bug.label}, in ${test}`);
      break;
    }
  }
  return tally;
}
