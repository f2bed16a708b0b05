import fs from 'node:fs';
import path from 'node:path';
import { run, SetupError } from '../setup/command.mjs';
import { root } from '../setup/paths.mjs';
import { scratchFolder } from '../setup/scratch.mjs';
import { extensionPage } from './manual.mjs';

const sizeLimit = 10_000_000;
const leftOut = /(\.map|\.tmp|\.stamp|\.npmignore|__pycache__)$/;

/** Packs the built extension into `folder` and gives the file. */
export async function packVsix(folder) {
  const { files, scripts, allowScripts, devDependencies, bin, ...manifest } = JSON.parse(
    fs.readFileSync(path.join(root, 'package.json'), 'utf8'),
  );
  const vsix = path.join(folder, `${manifest.name}-${manifest.version}.vsix`);
  // vsce refuses an ignore file beside `files`, which npm needs, so it is given a copy of just what ships.
  const stage = scratchFolder('vsix');
  for (const name of files.filter((file) => fs.existsSync(path.join(root, file)))) {
    const filter = (file) => !leftOut.test(file);
    fs.cpSync(path.join(root, name), path.join(stage, name), { recursive: true, filter });
  }
  fs.writeFileSync(path.join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
  fs.writeFileSync(path.join(stage, 'README.md'), extensionPage());
  fs.writeFileSync(path.join(stage, '.vscodeignore'), '');
  const vsce = path.join(root, 'node_modules', '@vscode', 'vsce', 'vsce');
  const options = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
  await run(process.execPath, [vsce, 'package', ...options, '--out', vsix], { cwd: stage });
  const { size } = fs.statSync(vsix);
  if (size > sizeLimit) throw new SetupError(`${vsix} has ${size} bytes, and the limit is ${sizeLimit}.`);
  return vsix;
}
