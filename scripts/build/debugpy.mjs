// Bundles a pinned debugpy. The adapter speaks its internal protocol, so a new version needs testing.
import fs from 'node:fs';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { probe, SetupError } from '../setup/command.mjs';
import { cache, dist } from '../setup/paths.mjs';
import { defaultPython, ensureVenv, pip } from '../setup/python.mjs';
import { ensureFolder, sha256 } from '../setup/stamp.mjs';
import { replaceFile } from './output.mjs';

export const debugpyVersion = '1.8.22';
const digest = 'a9e9d3550e15ca479c59333e90845029190531f0cacfedab3b815a57bd913947';
const wheel = path.join(cache, `debugpy-${debugpyVersion}-py2.py3-none-any.whl`);

// pydevd loads the attach libraries to trace threads that are already running, so those stay.
const unused = [
  /\.(exe|pdb|pyd|c|cpp|h|hpp|pyx|pxd|bat|cmd|sh|gitignore)$/,
  /\/winappdbg\//,
  /\/run_code_on_dllmain_\w+\.dll$/,
];

const isIntact = () => fs.existsSync(wheel) && sha256(fs.readFileSync(wheel)) === digest;

async function download() {
  console.log(`Downloading debugpy ${debugpyVersion}`);
  fs.rmSync(wheel, { force: true });
  const base = defaultPython();
  const hasPip = probe(base.path, ['-m', 'pip', '--version']) !== undefined;
  const python = hasPip ? base.path : await ensureVenv(path.join(cache, 'venv-pip'), base);
  const pureWheel = ['--no-deps', '--only-binary=:all:', '--platform=any', '--implementation=py'];
  await pip(python, ['download', ...pureWheel, '--dest', cache, `debugpy==${debugpyVersion}`]);
  if (!isIntact()) {
    throw new SetupError(`${wheel} does not have the SHA-256 ${digest}. Check which index pip uses.`);
  }
}

export function bundleDebugpy() {
  const folder = path.join(dist, 'debugpy');
  return ensureFolder(folder, [digest, unused.map(String)], async () => {
    if (!isIntact()) await download();
    for (const [name, bytes] of Object.entries(unzipSync(fs.readFileSync(wheel)))) {
      if (name.endsWith('.dist-info/licenses/LICENSE')) {
        replaceFile(path.join(folder, 'debugpy', 'LICENSE'), bytes);
      } else if (/^debugpy\/.*[^/]$/.test(name) && !unused.some((pattern) => pattern.test(name))) {
        replaceFile(path.join(folder, name), bytes);
      }
    }
  });
}
