// Works out which local folders correspond to which folders on a remote machine.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import * as errors from '../../protocol/errors';
import type { Launch } from '../../protocol/launch';
import type { Survey } from '../../protocol/relay';
import type { Folders } from '../environment/environment';
import { PathMap, type Mapping } from './pathMap';

/** The folders that the remote machine has to look for. */
export const foldersToSurvey = ({ pathMappings }: Launch, { root, cwd }: Folders) => [
  ...new Set([root, cwd, ...pathMappings.map(({ remoteRoot }) => remoteRoot)]),
];

const spellings = (localRoot: string, remoteRoot: string, { folders }: Survey): Mapping[] =>
  (Object.hasOwn(folders, remoteRoot) ? folders[remoteRoot]! : []).map((each) => ({
    localRoot,
    remoteRoot: each,
  }));

/** One list can serve hosts that have the project in different places. */
export const givenMappings = ({ pathMappings }: Launch, { root }: Folders, survey: Survey) =>
  pathMappings.flatMap(({ localRoot, remoteRoot }) =>
    spellings(path.resolve(root, localRoot), remoteRoot, survey),
  );

/** Empty if the project does not seem to be on the remote machine. */
export function obviousMappings({ root, cwd }: Folders, survey: Survey): Mapping[] {
  const inPlace = [root, cwd].flatMap((folder) => spellings(folder, folder, survey));
  if (spellings(cwd, cwd, survey).some(({ remoteRoot }) => remoteRoot === survey.cwd)) return inPlace;
  // Python may have started elsewhere, such as in ssh's home folder, where tests must not be searched for.
  const likeness = (folder: string) =>
    readdirSync(folder).filter((name) => !name.startsWith('.') && survey.names.includes(name)).length;
  const localRoot = likeness(root) > likeness(cwd) ? root : cwd;
  return likeness(localRoot) > 0 ? [{ localRoot, remoteRoot: survey.cwd }] : inPlace;
}

/** `notice` is set if the mapping is a guess. Throws unless the folder to run in has a remote counterpart. */
export function mapForLauncher(launch: Launch, folders: Folders, survey: Survey) {
  const isGiven = launch.pathMappings.length > 0;
  const mappings = isGiven ? givenMappings(launch, folders, survey) : obviousMappings(folders, survey);
  const paths = new PathMap(mappings, survey.cwd);
  const cwd = paths.toRemote(folders.cwd);
  if (cwd === undefined) {
    const absent = launch.pathMappings.find(({ remoteRoot }) => !Object.hasOwn(survey.folders, remoteRoot));
    if (!isGiven) throw errors.projectNotOnRemote(folders.cwd, survey.cwd);
    throw absent
      ? errors.remoteRootMissing(folders.cwd, absent.remoteRoot)
      : errors.cwdNotMapped(folders.cwd);
  }
  const guess = `Assertpoint assumes that ${folders.cwd} is ${cwd} on the remote machine. If that is wrong, set "pathMappings".`;
  return { paths, cwd, notice: isGiven || cwd === folders.cwd ? undefined : guess };
}
