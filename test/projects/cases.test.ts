// Small projects whose libraries, plugins or habits get in a debugger's way. Each is debugged to its end.
// A line that ends in `# stop` pauses once, and no other does. The verdicts are those of a plain run.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import type { TestResult } from '../../src/protocol/result';
import { isWindows } from '../support/machine';
import { Project, python } from '../support/project';
import { Session } from '../support/session';

/** A project's `case.json`. */
interface Case {
  /** In any order; `red` is failed or errored. Without it, tests with `red` in their id are, and the rest pass. */
  outcomes?: string[];
  /** The modules of the pytest plugins to load. */
  plugins?: string[];
  launch?: object;
  /** It is debugged once with each of these. */
  frameworks?: string[];
  /** By file: a piece of the line that gets a breakpoint. */
  breakpoints?: Record<string, string>;
  /** Every pause is live. */
  live?: boolean;
  /** Every pause comes before the function that raised has ended. */
  running?: boolean;
  /** An expression, and its value at every pause. */
  watch?: [string, string];
  /** The first Python that can run it. */
  from?: string;
  /** Why it is not run on Windows. */
  notOnWindows?: string;
}

const folder = path.join(__dirname, 'cases');
const minor = Number(execFileSync(python, ['-c', 'import sys; print(sys.version_info[1])']));

function markedLines(project: Project): string[] {
  const files = readdirSync(project.root, { recursive: true, encoding: 'utf8' });
  return files
    .filter((file) => file.endsWith('.py'))
    .flatMap((file) =>
      project
        .read(file)
        .split('\n')
        .flatMap((line, index) => (line.endsWith('# stop') ? [`${file}:${index + 1}`] : [])),
    );
}

const runs = readdirSync(folder, { withFileTypes: true })
  .filter((each) => each.isDirectory())
  .flatMap((entry) => {
    const file = path.join(folder, entry.name, 'case.json');
    const wanted: Case = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
    return (
      wanted.frameworks?.map((framework) => ({
        entry,
        title: `${entry.name} under ${framework}`,
        wanted: { ...wanted, launch: { ...wanted.launch, framework } },
      })) ?? [{ entry, title: entry.name, wanted }]
    );
  });

describe('projects', { concurrency: 2 }, () => {
  for (const { entry, title, wanted } of runs) {
    const isTooOld = minor < Number(wanted.from?.split('.')[1]);
    const skip = isTooOld ? `it needs Python ${wanted.from}` : isWindows && wanted.notOnWindows;

    test(title, { skip }, async (t) => {
      const project = new Project({});
      project.copyFrom(path.join(folder, entry.name));
      const env = { PYTEST_PLUGINS: wanted.plugins?.join(',') ?? null };
      const session = await new Session(t, project).launch({ env, ...wanted.launch }, async (started) => {
        for (const [name, at] of Object.entries(wanted.breakpoints ?? {}))
          await started.setBreakpoints(name, { at });
      });
      const { watch } = wanted;
      const stops = await session.runThrough(async (stop) => {
        if (watch) assert.equal(await session.evaluate(stop, watch[0]), watch[1]);
      });

      const results = session.bodies<TestResult>('assertpoint/result');
      const verdicts = new Map(
        results.map(({ testId, outcome }) => [testId, outcome.replace(/^(fail|error)ed/, 'red')]),
      );
      assert.ok(verdicts.size > 0, session.transcript);
      if (wanted.outcomes)
        assert.deepEqual([...verdicts.values()].sort(), wanted.outcomes.toSorted(), session.output);
      else {
        const wrong = [...verdicts].filter(
          ([id, outcome]) => outcome !== (/_red/.test(id) ? 'red' : 'passed'),
        );
        assert.deepEqual(wrong, [], session.output);
      }
      const places = stops.map(
        ({ frames: [top] }) => `${path.relative(project.root, top!.source!.path!)}:${top!.line}`,
      );
      assert.deepEqual(places.sort(), markedLines(project).sort());
      if (wanted.live)
        assert.deepEqual(
          stops.filter(({ failure }) => !failure.live).map(({ at }) => at),
          [],
        );
      if (wanted.running)
        assert.deepEqual(
          stops.filter(({ failure }) => failure.exception.frames.at(-1)!.ended).map(({ at }) => at),
          [],
        );
      assert.deepEqual(session.bodies('assertpoint/problem'), []);
      assert.doesNotMatch(session.output, /Assertpoint cannot follow/);
    });
  }
});
