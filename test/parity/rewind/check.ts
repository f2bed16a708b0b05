// Counts how often the tree of calls leads to a bug: with the bug committed, and with the bug in the working tree.
import { prepare, type Suite } from '../../suites/suites';
import { messageOf } from '../excerpts';
import type { Finding } from '../tally';
import { plantedBugs } from './plantedBugs';
import { sightingOf } from './pointing';
import { realBugs } from './realBugs';
import { Workbench, type Bug } from './workbench';

/** For each project, of the bugs that a test notices. */
const kinds = [
  { kind: 'planted', bugsOf: plantedBugs, most: 7 },
  { kind: 'real', bugsOf: realBugs, most: 2 },
] as const;

async function sightingsOf(bug: Bug, bench: Workbench) {
  bench.write(bug.path, bug.faulty);
  bench.commit();
  const committed = await sightingOf(bug, bug.tests, bench);
  if (!committed) return undefined;
  bench.write(bug.path, bug.sound);
  bench.commit();
  bench.write(bug.path, bug.faulty);
  return { committed, uncommitted: await sightingOf(bug, [committed.test], bench) };
}

export async function checkPointing(suite: Suite, seed: string, minor?: number): Promise<Finding> {
  const counts = {
    failures: 0,
    real: 0,
    inSight: 0,
    realInSight: 0,
    misled: 0,
    inSightUncommitted: 0,
    bold: 0,
    rows: 0,
  };
  const [misses, faults]: [string[], string[]] = [[], []];
  for (const { kind, bugsOf, most } of kinds) {
    const { python, checkout } = await prepare(suite, minor);
    const bench = new Workbench(checkout, python);
    let left = most;
    for await (const bug of bugsOf(suite, bench, seed)) {
      const found = await sightingsOf(bug, bench).catch(
        (error) => void faults.push(`${bug.label}: ${messageOf(error)}`),
      );
      if (!found) continue;
      const { isInSight, hasBold, isBold, rows, test } = found.committed;
      const isInSightUncommitted = found.uncommitted?.isInSight === true;
      const isMisled = hasBold && !isBold;
      const marks = {
        failures: 1,
        real: kind === 'real',
        inSight: isInSight,
        realInSight: kind === 'real' && isInSight,
        misled: isMisled,
        inSightUncommitted: isInSightUncommitted,
        bold: hasBold,
        rows,
      };
      for (const key of Object.keys(counts) as (keyof typeof counts)[]) counts[key] += Number(marks[key]);
      if (!isInSight) misses.push(`  not in sight: ${bug.label}, in ${test}`);
      if (isMisled) misses.push(`  the bold branch misses it: ${bug.label}, in ${test}`);
      if (!isInSightUncommitted) misses.push(`  not in sight, uncommitted: ${bug.label}, in ${test}`);
      if (--left === 0) break;
    }
  }
  const { failures, real, inSight, misled, inSightUncommitted } = counts;
  const summary = `${failures} bugs, ${real} of them real. Committed: ${inSight} in sight, ${misled} misled. Uncommitted: ${inSightUncommitted} in sight`;
  return { summary: [summary, ...misses].join('\n'), counts, faults };
}
