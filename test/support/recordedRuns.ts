// Runs tests as `assertpoint run --record` does, but in this process, so that a check can read whole recordings.
import { createRequire } from 'node:module';
import path from 'node:path';
import { buildSync } from 'esbuild';
import type { FailureDetails } from '../../src/protocol/failure';
import { launchSchema, type LaunchInput } from '../../src/protocol/launch';
import type { History } from '../../src/rewind/history';
import type * as runs from '../../src/runner/run';
import { Project, repository, testEnv } from './project';

export interface RecordedFailure {
  details: FailureDetails;
  history: History;
}

let bundled: typeof runs | undefined;

/** The runner looks for the runtime beside its bundle. */
function bundleRunner(): typeof runs {
  const outfile = new Project({}).path('run.cjs');
  buildSync({
    entryPoints: [path.join(repository, 'src/runner/run.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    logLevel: 'error',
    define: { __dirname: JSON.stringify(path.join(repository, 'dist')) },
  });
  return createRequire(__filename)(outfile) as typeof runs;
}

/** Calls `check` for each failure that has a recording, and returns what the run has printed. */
export async function recordedRun(input: LaunchInput, check: (failure: RecordedFailure) => void) {
  const { ASSERTPOINT_CACHE_DIR, PYTEST_DISABLE_PLUGIN_AUTOLOAD } = testEnv;
  const env = { ASSERTPOINT_CACHE_DIR, PYTEST_DISABLE_PLUGIN_AUTOLOAD, ...input.env };
  const failures: RecordedFailure[] = [];
  let output = '';
  const run = new (bundled ??= bundleRunner()).Run(
    launchSchema.parse({ ...input, env, keepWarm: false }),
    (event) => {
      if (event.event === 'output') output += event.body.output;
      if (event.event === 'assertpoint/problem') output += event.body.message;
      if (event.event !== 'assertpoint/failure') return;
      const past = run.recordings.pastOf(event.body.id);
      if (past) failures.push({ details: event.body, history: past.tree.history });
    },
  );
  run.record = 'always';
  await run.execute();
  failures.forEach(check);
  return output;
}
