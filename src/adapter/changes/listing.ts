// Lists the project's files with their times and sizes.
import { readdirSync, statSync, type Dirent, type Stats } from 'node:fs';
import path from 'node:path';

/** A listing stops here, so that a folder of data cannot hold up every pause. */
export const mostFiles = 30_000;
const skippedFolder = /^\.|^(__pycache__|node_modules|site-packages)$|\.egg-info$/;
/** Files that mark their folder as an environment or a cache. */
const folderMarks = new Set(['pyvenv.cfg', 'conda-meta', 'CACHEDIR.TAG']);
/** What editors, file managers and coverage.py leave beside the user's files. */
const scratchFile = /~$|^\.#|^#.*#$|^\..*\.sw[a-p]$|^(4913|\.DS_Store|Thumbs\.db)$|^\.coverage(\.|$)|\.pyc$/;

export type FileStatus = Pick<Stats, 'mtimeMs' | 'ctimeMs' | 'birthtimeMs' | 'size'>;

export interface Listing {
  /** Files near the top come first. */
  files: Map<string, FileStatus>;
  isComplete: boolean;
}

export function listFiles(roots: string[], leftOut: string): Listing {
  const files = new Map<string, FileStatus>();
  const folders = new Set(roots);
  for (const folder of folders) {
    if (files.size + folders.size > mostFiles) return { files, isComplete: false };
    const entries = folder === leftOut ? [] : entriesOf(folder);
    if (!roots.includes(folder) && entries.some(({ name }) => folderMarks.has(name))) continue;
    for (const entry of entries) {
      const file = folder + path.sep + entry.name;
      if (entry.isDirectory()) {
        if (!skippedFolder.test(entry.name)) folders.add(file);
      } else if (!scratchFile.test(entry.name)) {
        if (files.size >= mostFiles) return { files, isComplete: false };
        const status = statusOf(file);
        if (status) files.set(file, status);
      }
    }
  }
  return { files, isComplete: true };
}

/** Undefined unless it is a regular file, or a link to one. */
export function statusOf(file: string): FileStatus | undefined {
  try {
    const status = statSync(file);
    const { mtimeMs, ctimeMs, birthtimeMs, size } = status;
    return status.isFile() ? { mtimeMs, ctimeMs, birthtimeMs, size } : undefined;
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
