// Small changes to lines that passing tests run, in a seeded order.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Suite } from '../../suites/suites';
import { planted, type Bug as Change } from '../bugs';
import { shuffled, type Bug, type Workbench } from './workbench';

const sampledTests = 25;
const testsPerBug = 4;

export async function* plantedBugs(suite: Suite, bench: Workbench, seed: string): AsyncGenerator<Bug> {
  const { source, tests = suite.tests } = suite.rewinding!;
  const { project } = bench.checkout;
  const green = (await bench.linesOf(tests, seed, sampledTests)).filter(
    ({ outcome }) => outcome === 'passed',
  );
  const files = new Set(green.flatMap(({ lines }) => Object.keys(lines)));
  const listed = execFileSync(
    bench.python,
    [
      path.join(__dirname, '../list_bugs.py'),
      ...[...files].filter((file) => file.startsWith(source) && file.endsWith('.py')).sort(),
    ],
    { cwd: project.root, maxBuffer: Infinity },
  );
  for (const change of shuffled(JSON.parse(String(listed)) as Change[], seed, JSON.stringify)) {
    const label = `${change.path}:${change.line} as ${change.text}`;
    const running = green
      .filter(({ lines }) => lines[change.path]?.includes(change.line))
      .map(({ id }) => id);
    if (running.length === 0) continue;
    const sound = readFileSync(project.path(change.path));
    yield {
      label,
      path: change.path,
      sound,
      faulty: planted(sound, change),
      lines: [change.line],
      tests: shuffled(running, seed + label, String).slice(0, testsPerBug),
    };
    bench.write(change.path, sound);
  }
}
