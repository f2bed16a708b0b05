import fs from 'node:fs';
import path from 'node:path';
import { root } from '../setup/paths.mjs';
import { debugpyVersion } from './debugpy.mjs';

function notice(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const texts = fs
    .readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice|third-?party-?notices)/i.test(file))
    .map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** The licences of the npm packages that `files` (paths from the root, with slashes) belong to. */
export function thirdPartyLicenses(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const sections = [
    'Assertpoint includes the following software.',
    `debugpy ${debugpyVersion} (MIT), with PyDev.Debugger (EPL-1.0)\n\n` +
      'See LICENSE and ThirdPartyNotices.txt in debugpy/debugpy/, beside this file.',
    ...new Set([...folders].sort().map((folder) => notice(path.resolve(root, folder)))),
  ];
  return sections.join(`\n\n${'-'.repeat(80)}\n\n`) + '\n';
}
