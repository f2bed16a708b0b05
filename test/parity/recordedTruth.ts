// Whether recordings of published tests are whole and true: each call, line and value against an independent trace.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { prepare, type Checkout, type Suite } from '../suites/suites';
import { Comparison } from '../support/traceComparison';
import type { Finding } from './tally';

const sampleSize = Number(process.env.ASSERTPOINT_TEST_SAMPLE ?? 12);
const seed = process.env.ASSERTPOINT_TEST_SEED ?? '1';

const rankOf = (id: string) => createHash('sha1').update(`${seed} ${id}`).digest('hex');

function collect({ project, env }: Checkout, python: string, tests: string[]): string[] {
  const options = {
    cwd: project.root,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  } as const;
  const listing = execFileSync(
    python,
    ['-m', 'pytest', '--collect-only', '--verbosity=-1', ...tests],
    options,
  );
  return listing.split('\n').filter((line) => /^\S+\.py::/.test(line));
}

export async function checkRecordedTruth(suite: Suite, minor?: number): Promise<Finding> {
  const { python, checkout } = await prepare(suite, minor);
  const ids = collect(checkout, python, suite.rewinding?.tests ?? suite.tests);
  const tests = ids.sort((a, b) => rankOf(a).localeCompare(rankOf(b))).slice(0, sampleSize);
  const comparison = new Comparison();
  const output = await comparison.run(checkout.project.root, { python, tests, env: checkout.env });
  const { counts, faults, summary } = comparison;
  // Some of a sample may be skipped.
  if (counts.tests < tests.length / 2) faults.push(`Too few tests were compared:\n${output.slice(-2000)}`);
  return { summary, counts: { tests: counts.tests }, faults };
}
