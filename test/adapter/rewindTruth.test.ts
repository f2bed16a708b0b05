// Each recorded line, stack and value of random programs, against a plain trace of the same program.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { Project, python } from '../support/project';
import { move } from '../support/rewinding';
import { Session } from '../support/session';
import { Comparison } from '../support/traceComparison';
import { program } from './rewind/programs';

type Stack = [name: string, line: number, variables: Record<string, string>][];

const first = Number(process.env.ASSERTPOINT_TEST_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.ASSERTPOINT_TEST_PROGRAMS ?? 6) }, (_, n) => first + n);

test('the recording of a random program is true', async (t) => {
  // Code in a `tests` folder has guards, which must not show.
  const modules = seeds.map((seed) => (seed % 3 ? `program_${seed}` : `tests.program_${seed}`));
  const files = modules.map((name) => `${name.replace('.', '/')}.py`);
  const project = new Project({
    ...Object.fromEntries(files.map((file, index) => [file, program(seeds[index]!)])),
    'test_it.py': modules
      .map((name, n) => `import ${name}\ndef test_${n}(): assert ${name}.main() is None`)
      .join('\n'),
  });
  const tracer = path.join(__dirname, 'rewind/plain_trace.py');
  const options = { cwd: project.root, encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
  const traces = JSON.parse(execFileSync(python, [tracer, ...modules], options)) as Stack[][];
  const session = await new Session(t, project).launch({ record: 'always' });

  for (const [index, file] of files.entries()) {
    const failure = await session.stop();
    const source = { path: project.path(file) };
    const lines = project.read(file).split('\n');
    await session.request('setBreakpoints', { source, breakpoints: lines.map((_, n) => ({ line: n + 1 })) });
    for (const [number, wanted] of [...traces[index]!.entries()].reverse()) {
      const stop = await move(session, failure, 'reverseContinue');
      const frames = stop.frames.filter((frame) => frame.source?.path === source.path);
      const found = await Promise.all(
        frames.map(async ({ name, line }, depth) => {
          const variables = Object.entries(await session.locals(stop, depth));
          return [
            name,
            line,
            Object.fromEntries(variables.filter(([, text]) => !/^(<|Thread\()/.test(text))),
          ];
        }),
      );
      assert.deepEqual(found, wanted, `${file}, step ${number}: ${stop.at}`);
    }
    assert.equal((await move(session, failure, 'reverseContinue')).body.reason, 'entry');
    await session.request('setBreakpoints', { source, breakpoints: [] });
    await session.resolve(failure, 'resume');
  }
  assert.equal(await session.end(), 1);
  assert.ok(traces.flat().length > 50 * seeds.length);
});

test('a program that outruns the time for values is whole, and what it shows is true', async () => {
  const cases = seeds.slice(0, Math.ceil(seeds.length / 2));
  const project = new Project({
    ...Object.fromEntries(cases.map((seed) => [`program_${seed}.py`, program(seed, 20)])),
    'test_it.py': cases
      .map((seed) => `import program_${seed}\ndef test_${seed}(): program_${seed}.main()`)
      .join('\n'),
  });
  const comparison = new Comparison();
  await comparison.run(project.root, { python });
  assert.deepEqual(comparison.faults, []);
  assert.equal(comparison.counts.tests, cases.length);
  assert.ok(comparison.counts.lines > 300 * cases.length, comparison.summary);
  assert.ok(comparison.unknownShare('callers') > 0.05, comparison.summary);
  assert.ok(comparison.unknownShare('results') < 0.05, comparison.summary);
});
