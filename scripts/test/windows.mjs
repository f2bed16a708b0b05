// The stage `windows`: the adapter's core tests, on Windows or under Wine.
import fs from 'node:fs';
import path from 'node:path';
import { cache, root } from '../setup/paths.mjs';
import { inWine, startWine, wineEnv } from '../setup/wine.mjs';

/** Each of these skips, with its reason, what Windows does not have. */
export const windowsTests = [
  ...['story', 'pauses', 'background', 'debugger', 'edits', 'restartTest', 'groups', 'xdist'],
  ...['terminate', 'faults', 'conda'],
]
  .map((name) => `adapter/${name}.test.ts`)
  .concat('windows/windows.test.ts', 'projects/cases.test.ts', 'projects/selection.test.ts');

/** node.exe cannot use a Unix pipe, so Python passes its output on. */
const relay = `
import subprocess, sys
with subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as node:
    while chunk := node.stdout.read1():
        sys.stdout.buffer.write(chunk)
        sys.stdout.flush()
sys.exit(node.returncode)
`;

/** tsx would need an esbuild for Windows. */
async function bundleTests(folder) {
  const { build } = await import('esbuild');
  const ownFolders = {
    name: 'each file keeps its __dirname',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path: file }) => ({
        loader: 'ts',
        contents: fs
          .readFileSync(file, 'utf8')
          .replaceAll('__dirname', JSON.stringify(inWine(path.dirname(file)))),
      })),
  };
  const entryPoints = windowsTests.map((file) => path.join(root, 'test', file));
  await build({ entryPoints, outdir: folder, bundle: true, platform: 'node', plugins: [ownFolders] });
}

/** Gives a function that makes a step's command from the options of node's test runner and a test file. */
export async function prepareWine() {
  const { node, python, embedded } = await startWine();
  const folder = path.join(cache, 'windows', 'tests');
  await bundleTests(folder);
  const env = {
    ...wineEnv,
    ASSERTPOINT_TEST_PYTHON: inWine(python),
    ASSERTPOINT_TEST_EMBEDDED_PYTHON: inWine(embedded),
  };
  return (options, file) => ({
    command: 'bash',
    args: [
      // And Python cannot use a Unix file.
      ...['-o', 'pipefail', '-c', ': | wine "$@" 2>&1 | cat', 'wine'],

      python,
      '-c',
      relay,
      inWine(node),
      ...options,
      inWine(path.join(folder, file.replace(/ts$/, 'js'))),
    ],
    env,
    timeout: 15 * 60_000,
  });
}
