// What dist/ is made of. `npm run build` runs this once the npm packages are there.
import fs from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';
import { bundleDebugpy } from './scripts/build/debugpy.mjs';
import { thirdPartyLicenses } from './scripts/build/licenses.mjs';
import { writeManual } from './scripts/build/manual.mjs';
import { mirrorPython, replaceFile, stampOf } from './scripts/build/output.mjs';
import { dist, root } from './scripts/setup/paths.mjs';

const node = { platform: 'node', format: 'cjs', target: 'node20' };
// For a bundle that loads another: VS Code supplies its API through require(), and not through import().
const requiring = { ...node, supported: { 'dynamic-import': false } };
const browser = { platform: 'browser', format: 'iife', target: 'chrome128' };

/** esbuild copies the whole API for each file that imports it, which would take a third of the activation. */
const oneCopyOfApi = {
  name: 'one copy of vscode',
  setup(build) {
    build.onResolve({ filter: /^vscode$/, namespace: 'file' }, ({ path }) => ({ path, namespace: 'api' }));
    build.onLoad({ filter: /^vscode$/, namespace: 'api' }, () => ({ contents: "export * from 'vscode';" }));
  },
};

const bundles = {
  extension: {
    ...requiring,
    entry: 'src/extension.ts',
    external: ['vscode', './languageClient.js', './grammar.js'],
    plugins: [oneCopyOfApi],
  },
  languageClient: { ...node, entry: 'src/editor/languageClient.ts', external: ['vscode'] },
  cli: {
    ...requiring,
    entry: 'src/cli.ts',
    external: ['./xfailWriter.js', './grammar.js'],
    banner: { js: '#!/usr/bin/env node' },
  },
  xfailWriter: { ...node, entry: 'src/adapter/xfailWriter.ts' },
  grammar: { ...node, entry: 'src/runner/failures/grammar.ts' },
  server: { ...node, entry: 'src/server/main.ts' },
  webview: { ...browser, entry: 'src/webview/main.tsx', loader: { '.ttf': 'file' }, assetNames: '[name]' },
};

const parsers = ['tree-sitter.wasm', 'tree-sitter-python.wasm'].map(
  (name) => `node_modules/@vscode/tree-sitter-wasm/wasm/${name}`,
);

/** Writes one bundle and gives the files that went into it. */
async function bundle(name, { entry, ...options }) {
  const { outputFiles, metafile } = await esbuild.build({
    ...options,
    absWorkingDir: root,
    entryPoints: { [name]: entry },
    outdir: dist,
    bundle: true,
    minify: true,
    sourcemap: true,
    metafile: true,
    write: false,
    logLevel: 'warning',
  });
  for (const file of outputFiles) {
    replaceFile(file.path, file.contents, file.text.startsWith('#!') ? 0o755 : 0o644);
  }
  return Object.keys(metafile.inputs);
}

/** Builds all that can be built, and gives the names of the bundles that could not. */
export async function buildDist() {
  await bundleDebugpy();
  const debugpyVersion = path.join(dist, 'debugpy', 'debugpy', '_version.py');
  const runtime = path.join(root, 'src', 'runtime');
  mirrorPython(runtime, path.join(dist, 'runtime'), { 'stamp.txt': stampOf(runtime, debugpyVersion) });
  writeManual();
  for (const file of parsers) {
    replaceFile(path.join(dist, path.basename(file)), fs.readFileSync(path.join(root, file)));
  }

  const inputs = [...parsers];
  const failed = [];
  await Promise.all(
    Object.entries(bundles).map(async ([name, options]) => {
      try {
        inputs.push(...(await bundle(name, options)));
      } catch (error) {
        // esbuild has printed its own errors.
        if (!error.errors) throw error;
        failed.push(name);
      }
    }),
  );
  replaceFile(path.join(dist, 'THIRD_PARTY_LICENSES.txt'), thirdPartyLicenses(inputs));
  replaceFile(path.join(dist, '.npmignore'), '*.map\n.stamp\n__pycache__/\n');
  return failed;
}
