// CPython 3.14 as WebAssembly, from npm, for machines that have no such Python.
import fs from 'node:fs';
import path from 'node:path';
import { npm } from './command.mjs';
import { cache } from './paths.mjs';
import { ensureFolder } from './stamp.mjs';

const npmPackage = 'pyodide@314.0.7';

export const pyodideFolder = path.join(cache, 'pyodide', 'node_modules', 'pyodide');

export function ensurePyodide() {
  const folder = path.join(cache, 'pyodide');
  return ensureFolder(folder, npmPackage, async () => {
    console.log('Installing Pyodide into .cache (once)');
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
    await npm(['install', '--ignore-scripts', npmPackage], { cwd: folder });
  });
}
