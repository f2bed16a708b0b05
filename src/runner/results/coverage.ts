import type { FileCoverage } from '../../protocol/coverage';

/** With xdist each process reports what it ran itself. */
export function mergeCoverage(earlier: FileCoverage | undefined, later: FileCoverage): FileCoverage {
  if (!earlier) return later;
  const executed = new Set([...earlier.executed, ...later.executed]);
  const key = ({ line, to }: FileCoverage['branches'][number]) => `${line} ${to}`;
  const taken = new Set(earlier.branches.filter((branch) => branch.taken).map(key));
  return {
    path: later.path,
    executed: [...executed].sort((a, b) => a - b),
    missing: later.missing.filter((line) => !executed.has(line)),
    branches: later.branches.map((branch) => ({ ...branch, taken: branch.taken || taken.has(key(branch)) })),
  };
}
