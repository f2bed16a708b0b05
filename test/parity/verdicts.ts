// In Debug each test gets the plain runner's verdict, and no green test pauses.
import type { Checkout, Suite } from '../suites/suites';
import { debugRun, plainRun } from './runs';

export async function compareVerdicts(suite: Suite, checkout: Checkout, python: string) {
  const plain = await plainRun(checkout, python, suite.tests);
  if (!plain || !Object.values(plain).some(({ outcome }) => outcome === 'passed'))
    throw new Error(`The plain run of ${suite.name} passed no test.`);
  const { pauses, results, problems } = await debugRun(checkout, python, suite.tests);
  const faults = [...problems];
  const intended: string[] = [];

  for (const id of new Set([...Object.keys(plain), ...results.keys()])) {
    const expected = plain[id]?.outcome;
    const result = results.get(id);
    const own = pauses.filter((pause) => pause.testId === id);
    const isRed = expected === 'failed' || expected === 'errored';
    if (expected === result?.outcome && (isRed || own.length === 0)) continue;
    const lost = result?.remarks.find((remark) => remark.startsWith('Nobody looked at'));
    const isIntended = expected === 'passed' && lost && own.every((pause) => pause.kind === 'background');
    const paused = own.length > 0 ? `, paused at ${own.map((pause) => pause.line).join(', ')}` : '';
    if (isIntended) intended.push(`${id}: ${lost}`);
    else
      faults.push(
        `${id}: plain ${expected ?? 'did not run it'}, Debug ${result?.outcome ?? 'did not run it'}${paused}\n${result?.report ?? ''}`,
      );
  }
  return { tests: Object.keys(plain).length, intended, faults };
}
