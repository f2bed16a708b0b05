// Bugs that a project has fixed: a later release's tests that fail on the earlier source, and that one hunk turns green.
import { cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { applyPatch, structuredPatch, type StructuredPatchHunk } from 'diff';
import { checkOut, ensurePython, type Suite } from '../../suites/suites';
import type { Project } from '../../support/project';
import { isRed, plainRunWithBug } from '../plainRun';
import { shuffled, type Bug, type TestLines, type Workbench } from './workbench';

const sampledTests = 60;
const mostTests = 6;
const mostHunks = 3;
/** In seconds. */
const limit = 120;

interface Fix {
  path: string;
  faulty: string;
  /** The lines of the earlier source that it replaces, or between which it inserts. */
  lines: number[];
  hunk: StructuredPatchHunk;
}

function fixesOf(path: string, faulty: string, later: string): Fix[] {
  return structuredPatch(path, path, faulty, later, '', '', { context: 2 }).hunks.map((hunk) => {
    let line = hunk.oldStart;
    const lines = hunk.lines.flatMap((text, index) => {
      if (!text.startsWith('+')) return text.startsWith('-') ? [line++] : (line++, []);
      return hunk.lines[index - 1]?.startsWith(' ') ? [line - 1, line] : [];
    });
    return { path, faulty, lines, hunk };
  });
}

const runs = ({ lines }: TestLines, fix: Fix) => fix.lines.some((line) => lines[fix.path]?.includes(line));

/** The arguments with which pytest runs the tests that the earlier release did not have. */
function newTests({ tests: [first], leftOut = [] }: Suite, earlier: Project, later: Project): string[] {
  const namesIn = (project: Project, file: string): string[] =>
    (existsSync(project.path(file)) && project.read(file).match(/(?<=def )test\w+/g)) || [];
  // Other folders may need packages that the suite's environment lacks.
  const folder = first!.endsWith('.py') ? dirname(first!) : first!;
  const added = readdirSync(later.path(folder))
    .filter((file) => /test_\w+\.py$/.test(file))
    .map((file) => `${folder}/${file}`)
    .map((file) => {
      const old = namesIn(earlier, file);
      return { file, names: namesIn(later, file).filter((name) => !old.includes(name)) };
    })
    .filter(({ names }) => names.length > 0);
  const wanted = `(${added.flatMap(({ names }) => names).join(' or ')})`;
  return [...added.map(({ file }) => file), '-k', [wanted, ...leftOut].join(' and not ')];
}

export async function* realBugs(suite: Suite, bench: Workbench, seed: string): AsyncGenerator<Bug> {
  const { source, earlier } = suite.rewinding!;
  const { checkout, python } = bench;
  const { project } = checkout;
  const shared = await ensurePython();
  const later = (await checkOut(suite, shared)).project;
  rmSync(project.path(source), { recursive: true });
  const old = (await checkOut({ ...suite, version: earlier }, shared)).project;
  cpSync(old.path(source), project.path(source), { recursive: true });

  const all = await bench.linesOf(newTests(suite, old, later), seed, sampledTests);
  const fixes = [...new Set(all.flatMap(({ lines }) => Object.keys(lines)))]
    .filter((file) => file.startsWith(source) && file.endsWith('.py') && existsSync(later.path(file)))
    .flatMap((file) => fixesOf(file, project.read(file), later.read(file)));
  const runners = new Map(fixes.map((fix) => [fix, all.filter((test) => runs(test, fix)).length]));
  const found = new Set<Fix>();
  const red = all.filter(({ outcome }) => isRed(outcome));
  for (const test of shuffled(red, seed, ({ id }) => id).slice(0, mostTests)) {
    const suspects = fixes.filter((fix) => runs(test, fix)).sort((a, b) => runners.get(a)! - runners.get(b)!);
    if (suspects[0] && found.has(suspects[0])) continue;
    for (const fix of suspects.filter((each) => !found.has(each)).slice(0, mostHunks)) {
      const { path, faulty, lines } = fix;
      // What the test does not run comes along, since a fix may need a new import or function.
      const hunks = fixes.filter((each) => each === fix || (each.path === path && !runs(test, each)));
      const patch = { ...structuredPatch(path, path, '', ''), hunks: hunks.map(({ hunk }) => hunk) };
      const sound = applyPatch(faulty, patch) || faulty;
      bench.write(path, sound);
      const verdicts = await plainRunWithBug(checkout, python, [test.id], limit);
      bench.write(path, faulty);
      if (verdicts[test.id]?.outcome !== 'passed') continue;
      found.add(fix);
      yield { label: `${path}:${lines[0]} of ${earlier}`, path, faulty, sound, lines, tests: [test.id] };
      bench.write(path, faulty);
      break;
    }
  }
}
