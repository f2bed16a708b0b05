// The hosts of xdist's remote workers. Its controller asks on their behalf, and relays their connections.
import path from 'node:path';
import type { Launch } from '../../protocol/launch';
import { surveySchema } from '../../protocol/relay';
import type { Replies } from '../../protocol/replies';
import type { RuntimeOptions } from '../../protocol/runtime';
import type { Message } from '../channel/channel';
import type { Machine } from '../channel/machine';
import type { Folders } from '../environment/environment';
import { givenMappings, obviousMappings } from './mappings';
import { confine, PathMap, styleOf } from './pathMap';
import { obstacleIn, RemoteMachine } from './remoteMachine';
import { archiveOf } from './shipment';

type HostMessage = Extract<Message, { type: 'host' }>;

/**
 * The folders that the user has named, as opposed to folders from a message. A remote controller can pass on
 * only its own folders.
 */
function trustedFolders(
  { pathMappings, args }: Launch,
  { root, cwd }: Folders,
  controller: Machine,
): string[] {
  const given = pathMappings.map(({ localRoot }) => path.resolve(root, localRoot));
  const mapped = given.length > 0 ? given : (controller.mappedFolders ?? [root, cwd]);
  const copied = args.flatMap((arg, index) =>
    args[index - 1] === '--rsyncdir' ? arg : (/^--rsyncdir=(.+)/s.exec(arg)?.[1] ?? []),
  );
  return controller.isRemote ? mapped : [...mapped, ...copied.map((folder) => path.resolve(cwd, folder))];
}

/** If no machine is returned, the reply says why that worker has to run without the runtime. */
export async function admitHost(
  message: HostMessage,
  controller: Machine,
  launch: Launch,
  folders: Folders,
  options: RuntimeOptions,
): Promise<{ machine?: RemoteMachine; reply: Replies['host'] }> {
  const survey = surveySchema.parse(JSON.parse(message.survey));
  const refusal = obstacleIn(survey);
  if (refusal) return { reply: { refusal } };
  const style = styleOf(survey.cwd);
  const synced = message.synced.map((folder) => ({
    localRoot: folder.path,
    remoteRoot: style.join(survey.cwd, folder.name),
  }));
  // If there is also a launcher, the user's mappings may be meant for the launcher's machine.
  const proposed = [
    ...synced,
    ...givenMappings(launch, folders, survey),
    ...obviousMappings(folders, survey),
  ];
  const mappings = confine(proposed, trustedFolders(launch, folders, controller), style);
  const machine = new RemoteMachine(
    new PathMap(mappings, survey.cwd),
    survey,
    launch.instrument,
    message.name,
  );
  const archives: Record<string, string> = {};
  for (const part of survey.missing) archives[part] = (await archiveOf(part)).toString('base64');
  return { machine, reply: { archives, options: machine.adapt({ ...options, tests: [], exclude: [] }) } };
}
