// The hosts of xdist's remote workers. Its controller asks on their behalf, and relays their connections.
import type { Launch } from '../../protocol/launch';
import { surveySchema } from '../../protocol/relay';
import { isRemotePath } from '../../protocol/remotePath';
import type { RuntimeOptions } from '../../protocol/runtime';
import type { Message } from '../channel';
import type { Folders } from '../environment';
import { givenMappings, obviousMappings } from './mappings';
import { PathMap, styleOf } from './pathMap';
import { obstacleIn, RemoteSide } from './remoteSide';
import { archiveOf } from './shipment';

type HostMessage = Extract<Message, { type: 'host' }>;

/** Without a side, the reply says why that worker has to go without the runtime. */
export async function admitHost(
  message: HostMessage,
  launch: Launch,
  folders: Folders,
  options: RuntimeOptions,
) {
  const survey = surveySchema.parse(JSON.parse(message.survey));
  const refusal = obstacleIn(survey);
  if (refusal) return { reply: { refusal } };
  const style = styleOf(survey.cwd);
  const synced = message.synced
    .filter((folder) => !isRemotePath(folder.path))
    .map((folder) => ({ localRoot: folder.path, remoteRoot: style.join(survey.cwd, folder.name) }));
  // Beside a launcher, the given ones may well be about its side.
  const mappings = [
    ...synced,
    ...givenMappings(launch, folders, survey),
    ...obviousMappings(folders, survey),
  ];
  const side = new RemoteSide(new PathMap(mappings, survey.cwd), survey, launch.instrument, message.name);
  const archives: Record<string, string> = {};
  for (const part of survey.missing) archives[part] = (await archiveOf(part)).toString('base64');
  return { side, reply: { archives, options: side.adapt({ ...options, tests: [], exclude: [] }) } };
}
