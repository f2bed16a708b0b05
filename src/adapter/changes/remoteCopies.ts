// A remote machine may have a copy of the project that a save does not reach, or reaches late.
import { preparedEditsSchema } from '../../protocol/edits';
import { isRemotePath } from '../../protocol/remotePath';
import type { SavedFile } from '../../protocol/runtime';
import type { RuntimeProcess } from '../../runner/channel/channel';
import { read } from '../../runner/environment/projectFiles';
import { statusOf } from './listing';
import { loadedIn } from './projectChanges';

/** In bytes, so that one message holds them all. Modules come first. */
const mostSent = 4_000_000;

/** Returns the `edited` files, and the modules of the process that were saved on this machine after `since`. */
export async function savedFor(
  process: RuntimeProcess,
  since: number,
  edited: string[],
): Promise<SavedFile[]> {
  if (!process.machine.isRemote) return [];
  const modules = (await loadedIn(process)).filter(
    (path) => !isRemotePath(path) && (statusOf(path)?.mtimeMs ?? 0) > since,
  );
  let room = mostSent;
  const others = edited.filter((path) => !modules.includes(path) && (room -= statusOf(path)?.size ?? 0) > 0);
  return [...modules, ...others].flatMap((path) => {
    const content = read(path);
    return content === undefined ? [] : [{ path, content }];
  });
}

/** For a Python that has imported nothing yet: the edited files that it would read as they were before. */
export async function oldCopiesIn(process: RuntimeProcess, edited: string[]): Promise<string[]> {
  const sent = edited.length > 0 ? await savedFor(process, Infinity, edited) : [];
  if (sent.length === 0) return [];
  const answer = await process.command({ type: 'prepareEdits', paused: false, restart: true, sent });
  return (preparedEditsSchema.parse(answer).oldCopies ?? []).map(({ path }) => path);
}
