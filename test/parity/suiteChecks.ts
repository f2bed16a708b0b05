// The checks that run on a published suite.
import { prepare, type Checkout, type Suite } from '../suites/suites';
import { plantBugs } from './bugs';
import { debugRun } from './debugRun';
import { keepVerdicts, keptVerdicts } from './keptVerdicts';
import { isRed, plainRun } from './plainRun';
import type { Finding } from './tally';
import { compareVerdicts } from './verdicts';

/** The ids of pytest's files and folders, and of unittest's stand-ins for what it could not import. */
const unloadedId = { pytest: /^(?!.*::)/, unittest: /\._FailedTest\./ };

interface VerdictOptions {
  reusePlain: boolean;
  record?: string;
}

async function runAndKeep(suite: Suite, checkout: Checkout, python: string) {
  const { verdicts, seconds } = await plainRun(checkout, python, suite.tests);
  // Two runs that cannot import the tests would agree.
  const ids = Object.keys(verdicts);
  if (ids.every((id) => unloadedId[checkout.framework].test(id)))
    throw new Error(`The plain run loaded no test. ${ids.slice(0, 5).join(', ')}`);
  keepVerdicts(suite, python, verdicts);
  return { verdicts, took: `plain ${seconds.toFixed(0)} s` };
}

/** Without Debug: a suite is fit for comparing only if two plain runs agree. */
export async function checkPlain(suite: Suite, minor?: number): Promise<Finding> {
  const { python, checkout } = await prepare(suite, minor);
  const before = keptVerdicts(suite, python);
  const { verdicts, took } = await runAndKeep(suite, checkout, python);
  const ids = Object.keys(verdicts);
  const red = ids.filter((id) => isRed(verdicts[id]!.outcome));
  const unloaded = red.filter((id) => unloadedId[checkout.framework].test(id));
  const skipped = ids.filter((id) => verdicts[id]!.outcome === 'skipped');
  const faults = before
    ? Object.keys({ ...before, ...verdicts })
        .filter((id) => before[id]?.outcome !== verdicts[id]?.outcome)
        .map(
          (id) =>
            `${id}: ${before[id]?.outcome ?? 'absent'} in the last plain run, now ${verdicts[id]?.outcome ?? 'absent'}`,
        )
    : [];
  const compared = before
    ? `${faults.length} differences from the last run`
    : 'no earlier run to compare with';
  return {
    summary: `${ids.length} tests, ${red.length} red, ${skipped.length} skipped, ${took}, ${compared}`,
    counts: { tests: ids.length },
    faults: [...unloaded.map((id) => `${id}: could not be loaded`), ...faults],
  };
}

export async function checkVerdicts(
  suite: Suite,
  { reusePlain, record }: VerdictOptions,
  minor?: number,
): Promise<Finding> {
  const { python, checkout } = await prepare(suite, minor);
  const kept = reusePlain ? keptVerdicts(suite, python) : undefined;
  const { verdicts, took } = kept
    ? { verdicts: kept, took: 'plain reused' }
    : await runAndKeep(suite, checkout, python);
  const started = performance.now();
  const debugged = await debugRun({ ...checkout, attributes: { record } }, python, suite.tests);
  const { intended, faults } = compareVerdicts(verdicts, debugged);
  const seconds = (performance.now() - started) / 1000;
  const tests = Object.keys(verdicts).length;
  return {
    summary: `${tests} tests, ${intended.length} intended differences, ${faults.length} faults (${took}, Debug ${seconds.toFixed(0)} s)`,
    counts: { tests },
    faults,
    intended,
  };
}

export async function checkBugs(suite: Suite, count: number, minor?: number): Promise<Finding> {
  const { python, checkout } = await prepare(suite, minor);
  const { faults, ...counts } = await plantBugs(suite, checkout, python, count);
  const { bugs, redTests, pauses, live, retry, restart, newPython } = counts;
  const undone = `green by Retry ${retry}, by Restart test ${restart}, in a new Python ${newPython}`;
  return {
    summary: `${bugs} bugs, ${redTests} red tests, ${pauses} pauses, ${live} live; ${undone}`,
    counts,
    faults,
  };
}
