// What the runtime is told when it joins.
import { randomUUID } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import picomatch from 'picomatch';
import * as errors from '../../protocol/errors';
import type { Launch } from '../../protocol/launch';
import type { RuntimeOptions } from '../../protocol/runtime';
import { makeCacheFolder } from './cacheFolder';
import type { Environment, Folders } from './environment';
import { frameworkHints } from './frameworkHints';
import { runtimeStamp } from './runtimeFolder';

type Place = Omit<Environment, 'python'>;

export type Mode = 'discover' | 'run' | 'debug';

/** A relative glob starts at any of the `folders`. */
export function instrumentPatterns(globs: string[], folders: string[]): string[] {
  const literal = (folder: string) =>
    folder.replaceAll(path.sep, '/').replace(/[^\w/]/g, (c) => (c < '\x80' ? `\\${c}` : c));
  const anywhere = `(?:${[...new Set(folders)].map(literal).join('|')})/`;
  return globs.map((glob) => {
    const pattern = picomatch.makeRe(glob.replaceAll(path.sep, '/'), { dot: true }).source;
    return path.isAbsolute(glob)
      ? pattern
      : pattern.replace(/^\^/, anywhere).replace('(?:^|\\/|', '(?:|\\/|');
  });
}

export function checkProgram({ program: named, tests }: Launch, { cwd }: Folders): void {
  const program = named && path.resolve(cwd, named);
  if (program && !existsSync(program)) {
    throw errors.programMissing(program);
  }
  if (program && tests.length > 0) {
    throw errors.programWithTests();
  }
}

export function runtimeOptions(launch: Launch, environment: Place, mode: Mode): RuntimeOptions {
  const { framework, args, tests, exclude, justMyCode, failFast, workers, coverage, configFrom } = launch;
  const program = launch.program && path.resolve(environment.cwd, launch.program);
  // Python may know a folder by the opened path or by the real path.
  const spellings = [environment.root, environment.cwd].flatMap((folder) => [folder, realpathSync(folder)]);
  const cacheFolder = makeCacheFolder(environment);
  const ownName = `assertpoint-${randomUUID()}`;
  return {
    ...{ framework, args, tests, exclude, program, justMyCode, failFast, workers, coverage, configFrom },
    cwd: environment.cwd,
    root: environment.root,
    temporaryFolder: environment.env.TMPDIR || os.tmpdir(),
    debug: mode === 'debug',
    discover: mode === 'discover',
    hints: frameworkHints(environment.cwd, tests),
    instrument: instrumentPatterns(launch.instrument, spellings),
    coverageFolders: coverage ? [os.tmpdir(), cacheFolder].map((each) => path.resolve(each, ownName)) : [],
    cacheFolder,
    runtimeStamp: runtimeStamp(),
  };
}
