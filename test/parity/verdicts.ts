// In Debug each test gets the plain runner's verdict, and no green test pauses.
import type { DebugRun, Pause } from './debugRun';
import { firstLines } from './excerpts';
import { isRed, type Verdicts } from './plainRun';

export const placeOf = ({ line, kind, live }: Pause) => `${line} (${kind}, ${live ? 'live' : 'post-mortem'})`;

export function describeTest(id: string, plain: Verdicts, { pauses, results }: DebugRun): string {
  const result = results.get(id);
  const places = pauses.filter((pause) => pause.testId === id).map(placeOf);
  const paused = places.length > 0 ? `paused at ${places.join(', ')}` : 'no pause';
  const details = firstLines([...(result?.remarks ?? []), result?.report ?? ''].join('\n'), 12);
  return `${id}: plain ${plain[id]?.outcome ?? 'did not run it'}, Debug ${result?.outcome ?? 'did not run it'}, ${paused}\n${details}`.trimEnd();
}

export function compareVerdicts(plain: Verdicts, debug: DebugRun) {
  const { pauses, results, troubles } = debug;
  const ids = new Set([...Object.keys(plain), ...results.keys()]);
  const faults = [...troubles];
  const intended: string[] = [];
  const notRun: string[] = [];

  for (const id of ids) {
    const expected = plain[id]?.outcome;
    const result = results.get(id);
    const own = pauses.filter((pause) => pause.testId === id);
    if (expected === result?.outcome && (isRed(expected) || own.length === 0)) continue;
    const lost = result?.remarks.find((remark) =>
      /^(Nobody looked at|The test did not handle) /.test(remark),
    );
    const isIntended = expected === 'passed' && lost && own.every((pause) => pause.kind === 'background');
    if (isIntended) intended.push(`${id}: ${lost}`);
    else if (!result && own.length === 0) notRun.push(id);
    else faults.push(describeTest(id, plain, debug));
  }
  // After a crash there are thousands, with one cause.
  if (notRun.length > 0)
    faults.push(
      `Debug did not run ${notRun.length} of the tests, first:\n${notRun
        .slice(0, 5)
        .map((id) => describeTest(id, plain, debug))
        .join('\n')}`,
    );
  for (const pause of pauses.filter(({ testId }) => testId === null || !ids.has(testId)))
    faults.push(`${pause.testId ?? 'Outside any test'}: no verdict, paused at ${placeOf(pause)}`);
  return { intended, faults };
}
