// A remote machine may have a copy of the project that a save does not reach, or reaches late.
import { readFileSync, statSync } from 'node:fs';
import * as z from 'zod';
import { isRemotePath } from '../protocol/remotePath';
import type { SavedFile } from '../protocol/runtime';
import type { RuntimeProcess } from '../runner/channel/channel';

const loadedSchema = z.array(z.object({ path: z.string() }));

/** Returns the modules of the process that were saved on this machine after the time `since`. */
export async function savedFor(process: RuntimeProcess, since: number): Promise<SavedFile[]> {
  return loadedSchema
    .parse(await process.command({ type: 'loadedFiles' }))
    .filter(({ path }) => {
      const status =
        isRemotePath(path) || path.startsWith('<') ? undefined : statSync(path, { throwIfNoEntry: false });
      return status?.isFile() && status.mtimeMs > since;
    })
    .map(({ path }) => ({ path, content: readFileSync(path, 'latin1') }));
}
