// Small changes to lines that passing tests run, in a seeded order.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Suite } from '../../suites/suites';
import { shuffled, type Bug, type Workbench } from './workbench';

interface Change {
  path: string;
  line: number;
  /** In bytes from the start of the line. */
  start: number;
  end: number;
  text: string;
}

const sampledTests = 25;
const testsPerBug = 4;

function withChange(source: Buffer, { line, start, end, text }: Change): Buffer {
  let offset = 0;
  for (let count = 1; count < line; count++) offset = source.indexOf('\n', offset) + 1;
  return Buffer.concat([
    source.subarray(0, offset + start),
    Buffer.from(text),
    source.subarray(offset + end),
  ]);
}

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
      faulty: withChange(sound, change),
      lines: [change.line],
      tests: shuffled(running, seed + label, String).slice(0, testsPerBug),
    };
    bench.write(change.path, sound);
  }
}
