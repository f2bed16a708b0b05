// A remote machine may have a copy of the project that a save does not reach, or reaches late.
import { readFileSync, statSync } from 'node:fs';
import * as z from 'zod';
import { isRemotePath } from '../protocol/remotePath';
import { loadedFileSchema } from '../protocol/replies';
import type { SavedFile } from '../protocol/runtime';
import type { RuntimeProcess } from '../runner/channel/channel';

/** Returns the modules of the process that were saved on this machine after the time `since`. */
export async function savedFor(process: RuntimeProcess, since: number): Promise<SavedFile[]> {
  return z
    .array(loadedFileSchema)
    .parse(await process.command({ type: 'loadedFiles' }))
    .filter(({ path }) => {
      const status =
        isRemotePath(path) || path.startsWith('<') ? undefined : statSync(path, { throwIfNoEntry: false });
      return status?.isFile() && status.mtimeMs > since;
    })
    .map(({ path }) => ({ path, content: readFileSync(path, 'latin1') }));
}
