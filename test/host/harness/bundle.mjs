import path from 'node:path';
import * as esbuild from 'esbuild';
import { root } from '../../../scripts/setup/paths.mjs';

const options = {
  bundle: true,
  platform: 'node',
  external: ['vscode'],
  sourcemap: 'inline',
  logLevel: 'warning',
};

/** Each file is a suite, so that its hooks stay its own. */
function entry(files) {
  const suites = files.map((file) => {
    const [name, module] = [path.relative(root, file), file].map((text) => JSON.stringify(text));
    return `describe(${name}, { timeout: 180_000 }, () => void require(${module}));`;
  });
  return [
    "const { after, describe } = require('node:test');",
    ...suites,
    // node:test ends its report when the event loop runs dry, and an extension host's never does.
    "after(() => void setImmediate(() => process.emit('beforeExit', 0)));",
  ].join('\n');
}

/** Compiles the test files into `folder`, and gives the module for VS Code to run. */
export async function bundleSuite(files, folder) {
  const outfile = path.join(folder, 'suite.cjs');
  await esbuild.build({ ...options, entryPoints: [path.join(root, 'test/host/harness/suite.ts')], outfile });
  await esbuild.build({
    ...options,
    stdin: { contents: entry(files), resolveDir: root },
    outfile: path.join(folder, 'tests.cjs'),
  });
  return outfile;
}
