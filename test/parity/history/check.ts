// Pauses on one release, saves the next, and chooses Try the fix. The verdicts have to be a fresh plain run's.
import path from 'node:path';
import type { Outcome } from '../../../src/protocol/result';
import { ensureOwnPython } from '../../suites/environments';
import type { Checkout } from '../../suites/suites';
import { Project } from '../../support/project';
import { fixRun } from '../fixRun';
import { plainRun, type Verdicts } from '../plainRun';
import type { Finding } from '../tally';
import { ensureRelease, writeSource } from './releases';
import { selectTests } from './selection';
import { neededBy, type History } from './table';

const env = {
  PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
  PYTHONPATH: ['src', '.', path.join(__dirname, '../../suites')].join(path.delimiter),
  PYTHONHASHSEED: '0',
  PYTHONDONTWRITEBYTECODE: '',
};

function differences(fresh: Verdicts, ours: Map<string, Outcome>): string[] {
  return [...new Set([...Object.keys(fresh), ...ours.keys()])]
    .filter((id) => fresh[id]?.outcome !== ours.get(id))
    .map((id) => `${id} ended ${ours.get(id)}, and ${fresh[id]?.outcome} in a plain run`);
}

/** `index` is that of the later release. */
export async function checkPair(history: History, index: number, minor?: number): Promise<Finding> {
  const { name, releases } = history;
  const python = await ensureOwnPython(`${name}-history`, neededBy(history), minor);
  const earlier = await ensureRelease(name, releases[index - 1]!);
  const later = await ensureRelease(name, releases[index]!);
  const project = new Project({}, name);
  project.copyFrom(later);
  const checkout: Checkout = {
    project,
    framework: 'pytest',
    env: { ...env, PYTEST_ADDOPTS: history.options ?? '' },
    attributes: { confirmEdits: true },
  };
  const tests = await selectTests(history, checkout, python, [earlier, later]);
  if (tests.length === 0)
    return { summary: 'no test that was tried turns green', counts: { pairsWithoutFix: 1 }, faults: [] };

  const run = await fixRun(checkout, python, tests, () => writeSource(project, history, later));
  const { verdicts } = await plainRun(checkout, python, tests);
  const early = differences(verdicts, run.unconfirmed);
  const faults = [...run.troubles, ...differences(verdicts, run.outcomes)];
  const beforeConfirming = early.length > 0 ? `; before the confirming run, ${early.join('; ')}` : '';
  return {
    summary: `${tests.length} tests, ${run.remedy}${run.why ? ` (${run.why.slice(0, 100)})` : ''}${beforeConfirming}`,
    counts: {
      pairs: 1,
      rightBeforeConfirming: Number(early.length === 0),
      sameProcess: Number(run.remedy !== 'newPython'),
    },
    faults,
  };
}
