// Whether recordings of published tests are whole and true: each call, line and value against an independent trace.
import { sampleOf } from '../suites/samples';
import { prepare, type Suite } from '../suites/suites';
import { Comparison } from '../support/traceComparison';
import type { Finding } from './tally';

const sampleSize = Number(process.env.ASSERTPOINT_TEST_SAMPLE ?? 12);

export async function checkRecordedTruth(suite: Suite, minor?: number, seed?: string): Promise<Finding> {
  const { python, checkout } = await prepare(suite, minor);
  const tests = sampleOf(suite, { python, checkout }, sampleSize, seed);
  const comparison = new Comparison();
  const output = await comparison.run(checkout.project.root, { python, tests, env: checkout.env });
  const { counts, faults, summary } = comparison;
  // Some of a sample may be skipped.
  if (counts.tests <= tests.length / 2) faults.push(`Too few tests were compared:\n${output.slice(-2000)}`);
  return { summary, counts: { tests: counts.tests }, faults };
}
