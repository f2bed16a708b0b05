import fs from 'node:fs';
import path from 'node:path';
import { npm, SetupError } from './command.mjs';
import { root } from './paths.mjs';

function readJson(...parts) {
  const file = path.join(root, ...parts);
  return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : undefined;
}

function matchesLockFile() {
  // npm writes this list last, so an interrupted install has none.
  const installed = readJson('node_modules', '.package-lock.json')?.packages;
  if (!installed) return false;
  return Object.entries(readJson('package-lock.json').packages).every(([folder, wanted]) => {
    if (folder === '') return true;
    return folder in installed ? installed[folder].version === wanted.version : wanted.optional;
  });
}

/** Scripts call this before they import any package. */
export async function ensureNodeModules() {
  if (Number.parseInt(process.versions.node) < 20) {
    throw new SetupError(`Node 20 or newer is needed, and this is ${process.version}.`);
  }
  if (matchesLockFile()) return;
  console.log('Installing npm packages');
  await npm(['ci', '--include=dev', '--ignore-scripts'], { cwd: root });
}
