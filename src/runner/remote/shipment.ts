// The runtime and debugpy, as they are sent to a remote machine.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Launch } from '../../protocol/launch';
import { parts, type Invitation, type Part } from '../../protocol/relay';
import type { Folders } from '../environment/environment';
import { runtimeFolder, runtimeStamp } from '../environment/runtimeFolder';
import type { Mode } from '../environment/runtimeOptions';
import { foldersToSurvey } from './mappings';

const unshipped = /(^|\/)(__pycache__|\.stamp)(\/|$)/;

function filesOf(part: Part): [name: string, content: Buffer][] {
  const folder = path.join(path.dirname(runtimeFolder), part);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll(path.sep, '/'))
    .filter((name) => !unshipped.test(name) && statSync(path.join(folder, name)).isFile())
    .sort()
    .map((name) => [name, readFileSync(path.join(folder, name))]);
}

export function invitationFor(launch: Launch, folders: Folders, mode: Mode): Invitation {
  return {
    stamp: runtimeStamp(),
    parts: mode === 'debug' ? [...parts] : ['runtime'],
    folders: foldersToSurvey(launch, folders),
    cacheFolder: launch.env.ASSERTPOINT_CACHE_DIR ?? undefined,
  };
}

export async function archiveOf(part: Part): Promise<Buffer> {
  // This is imported late, so that a local run does not wait for it.
  const { zipSync } = await import('fflate');
  return Buffer.from(zipSync(Object.fromEntries(filesOf(part)), { level: 1 }));
}
