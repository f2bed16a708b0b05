// Every test that a planted bug turns red pauses exactly once, on the line that the runner reports.
// Once the bug is undone at the first pause, all of them pass.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Checkout, Suite } from '../suites/suites';
import { debugRun, type Pause } from './debugRun';
import { hasPytestRaised, plainRun, plainRunWithBug, type Verdicts } from './plainRun';
import { undoRun } from './undoRun';

export interface Bug {
  path: string;
  line: number;
  start: number;
  end: number;
  text: string;
}

const seed = 'assertpoint';
/** More would only repeat the same pause. */
const mostRedTests = 40;

function candidates({ project }: Checkout, python: string, source: string): Bug[] {
  const files = source.endsWith('.py')
    ? [source]
    : readdirSync(project.path(source))
        .filter((name) => name.endsWith('.py'))
        .map((name) => `${source}/${name}`);
  const listed = execFileSync(python, [path.join(__dirname, 'list_bugs.py'), ...files.sort()], {
    cwd: project.root,
  });
  const order = (bug: Bug) =>
    createHash('sha256')
      .update(seed + JSON.stringify(bug))
      .digest('hex');
  return (JSON.parse(String(listed)) as Bug[]).sort((a, b) => order(a).localeCompare(order(b)));
}

export function planted(source: Buffer, { line, start, end, text }: Bug): Buffer {
  let offset = 0;
  for (let count = 1; count < line; count++) offset = source.indexOf('\n', offset) + 1;
  return Buffer.concat([
    source.subarray(0, offset + start),
    Buffer.from(text),
    source.subarray(offset + end),
  ]);
}

/** Which line of a recursion overflows the stack depends on the frames that a debugger needs. */
const isAt = (pause: Pause, line: string) =>
  pause.isOverflow ? pause.line.split(':')[0] === line.split(':')[0] : pause.line === line;

const redIn = (verdicts: Verdicts) => Object.keys(verdicts).filter((id) => verdicts[id]!.lines.length > 0);

export interface PlantedBug extends Bug {
  label: string;
  checkout: Checkout;
  /** The tests that it turns red. */
  red: string[];
  /** In seconds, for a plain run. */
  limit: number;
  undo(): void;
}

/** Plants one bug after another, each of which some test notices. */
export async function* plantedBugs(suite: Suite, clean: Checkout, python: string, count: number) {
  const { source, tests = suite.tests } = suite.planting!;
  // Python could take a changed file of the same size and second for the one that it has compiled.
  const checkout = { ...clean, env: { ...clean.env, PYTHONDONTWRITEBYTECODE: '1' } };
  const unchanged = await plainRun(checkout, python, tests);
  const redAnyway = new Set(redIn(unchanged.verdicts));
  const limit = 3 * unchanged.seconds + 3;
  let left = count;
  for (const bug of candidates(checkout, python, source)) {
    if (left === 0) break;
    const file = checkout.project.path(bug.path);
    const original = readFileSync(file);
    const undo = () => writeFileSync(file, original);
    writeFileSync(file, planted(original, bug));
    const red = redIn(await plainRunWithBug(checkout, python, tests, limit))
      .filter((id) => !redAnyway.has(id) && id.includes('::'))
      .slice(0, mostRedTests);
    // A bug that no test notices, or that hangs the suite, shows nothing.
    if (red.length > 0) {
      left--;
      yield {
        ...bug,
        label: `${bug.path}:${bug.line} as ${bug.text}`,
        checkout,
        red,
        limit,
        undo,
      } as PlantedBug;
    }
    undo();
  }
}

export async function plantBugs(suite: Suite, clean: Checkout, python: string, count: number) {
  const tally = {
    bugs: 0,
    redTests: 0,
    pauses: 0,
    live: 0,
    retry: 0,
    restart: 0,
    newPython: 0,
    faults: [] as string[],
  };

  for await (const { label, checkout, red, limit, undo } of plantedBugs(suite, clean, python, count)) {
    // Some tests fail differently without the others before them.
    const alone = await plainRunWithBug(checkout, python, red, limit);
    const { pauses, troubles } = await debugRun(checkout, python, red);
    const isOurs = (trouble: string) => !(hasPytestRaised(checkout) && trouble.includes('outside any test'));
    tally.faults.push(...troubles.filter(isOurs).map((trouble) => `${label}: ${trouble}`));
    tally.bugs++;
    tally.redTests += redIn(alone).length;
    tally.pauses += pauses.length;
    tally.live += pauses.filter((pause) => pause.live).length;
    for (const [id, { lines }] of Object.entries(alone)) {
      const own = pauses.filter((pause) => pause.testId === id);
      const paused = own.map((pause) => pause.line);
      if (
        paused.length === lines.length &&
        lines.every((line, index) => line === null || isAt(own[index]!, line))
      )
        continue;
      tally.faults.push(`${label}: ${id} failed at [${lines}], paused at [${paused}]`);
    }
    const undone = await undoRun(checkout, python, red, undo);
    tally.faults.push(...undone.troubles.filter(isOurs).map((trouble) => `${label}, undone: ${trouble}`));
    if (undone.remedy) tally[undone.remedy]++;
  }
  return tally;
}
