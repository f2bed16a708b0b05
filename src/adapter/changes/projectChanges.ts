// Judges the changes that Python does not compare itself: all but those of the modules that it has imported.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import type { Refusal } from '../../protocol/edits';
import { loadedFileSchema } from '../../protocol/replies';
import { ProcessEnded, type RuntimeProcess } from '../../runner/channel/channel';
import type { PythonProcess } from '../../runner/process/pythonProcess';
import { ChangedFiles, isFoundByRunner, type Change } from './changedFiles';
import { mostFiles } from './listing';

export interface Judgement {
  refused: Refusal[];
  /** The process may go on with these changes, but they are not known to be harmless. */
  doubted: Refusal[];
}

export class ProjectChanges {
  readonly files: ChangedFiles;
  /** Real paths. A worker that has imported a module may have ended since. */
  private readonly loaded = new Set<string>();

  constructor(readonly python: PythonProcess) {
    const { root, cwd, cacheFolder } = python.options;
    this.files = new ChangedFiles([root, cwd], path.resolve(cacheFolder), python.began);
  }

  /** Call this after the processes have prepared their edits, which imports the modules that those newly need. */
  async judge(processes: RuntimeProcess[]): Promise<Judgement> {
    const judgement: Judgement = { refused: [], doubted: [] };
    for (const { path, kind } of await this.notImported(processes)) {
      const because = (reason: string) => ({ path, line: 1, reason: `The file was ${kind}${reason}` });
      if (isFoundByRunner(path)) {
        judgement.refused.push(because(' after the runner had collected the tests.'));
      } else if (path.endsWith('.py') || kind === 'created') {
        // An import or a first read gets the saved file. Only a search of its folder would have missed it.
        judgement.doubted.push(because(', and Python may have looked for it before.'));
      } else {
        judgement.refused.push(because(', and Python may still hold its old content.'));
      }
    }
    if (!this.files.isComplete) {
      const reason = `The project has more than ${mostFiles} files, so not all were checked for changes.`;
      judgement.doubted.push({ path: '', line: 1, reason });
    }
    return judgement;
  }

  private async notImported(processes: RuntimeProcess[]): Promise<Change[]> {
    const isUnknown = ({ path }: Change) => !this.loaded.has(realPath(path));
    const nameOf = (file: string) => path.basename(file).toLowerCase();
    const unknown = this.files.changes.filter(isUnknown);
    if (unknown.length === 0) return [];
    const names = new Set(unknown.map((each) => nameOf(each.path)));
    const loaded = await Promise.all(processes.map((each) => loadedIn(each).catch(noneIfEnded)));
    for (const file of loaded.flat()) if (names.has(nameOf(file))) this.loaded.add(realPath(file));
    return unknown.filter(isUnknown);
  }
}

function realPath(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}

export async function loadedIn(process: RuntimeProcess): Promise<string[]> {
  const files = z.array(loadedFileSchema).parse(await process.command({ type: 'loadedFiles' }));
  return files.map(({ path }) => path);
}

export function noneIfEnded(error: unknown): never[] {
  if (error instanceof ProcessEnded) return [];
  throw error;
}
