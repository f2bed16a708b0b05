import { SetupError } from '../setup/command.mjs';
import { ensureNodeModules } from '../setup/nodeModules.mjs';

/** Builds dist/, in a fresh clone too. */
export async function build() {
  await ensureNodeModules();
  const { buildDist } = await import('../../esbuild.mjs');
  const failed = await buildDist();
  if (failed.length > 0) throw new SetupError(`These bundles did not build: ${failed.sort().join(', ')}.`);
}
