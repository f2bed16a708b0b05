// A seeded sample of the tests on which Rewind is checked.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import type { Checkout, Suite } from './suites';

export function sampleOf(
  suite: Suite,
  { python, checkout }: { python: string; checkout: Checkout },
  size: number,
  seed = 'assertpoint',
): string[] {
  const env = { ...process.env, ...checkout.env };
  const listing = execFileSync(
    python,
    ['-m', 'pytest', '--collect-only', '--verbosity=-1', ...(suite.rewinding?.tests ?? suite.tests)],
    { cwd: checkout.project.root, env, encoding: 'utf8', maxBuffer: 2 ** 26 },
  );
  const rankOf = (id: string) => createHash('sha1').update(`${seed} ${id}`).digest('hex');
  const ids = listing.split('\n').filter((line) => /^\S+\.py::/.test(line));
  return ids.sort((a, b) => rankOf(a).localeCompare(rankOf(b))).slice(0, size);
}
