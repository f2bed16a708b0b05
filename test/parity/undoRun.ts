// Undoes a planted bug at its first pause, as a user would, and goes on to green in that session.
import type { Checkout } from '../suites/suites';
import { fixRun, type Remedy } from './fixRun';

/** What it took, if the tests ended green. */
export async function undoRun(
  checkout: Checkout,
  python: string,
  tests: string[],
  undo: () => void,
): Promise<{ remedy?: Remedy; troubles: string[] }> {
  const { remedy, outcomes, troubles } = await fixRun(checkout, python, tests, undo);
  const left = tests.filter((id) => outcomes.get(id) !== 'passed');
  if (left.length === 0) return { remedy, troubles };
  return { troubles: troubles.length > 0 ? troubles : [`These did not pass: ${left.join(', ')}`] };
}
