// A machine or container with its own files.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Survey } from '../../protocol/relay';
import type { RuntimeOptions } from '../../protocol/runtime';
import type { Machine } from '../channel/machine';
import { instrumentPatterns } from '../environment/runtimeOptions';
import type { PathMap } from './pathMap';

/** Their `path` keys are about values, not files. */
const withoutFiles = new Set(['comparison']);

function convertPaths(value: unknown, convert: (file: string) => string): unknown {
  if (Array.isArray(value)) return value.map((item) => convertPaths(item, convert));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, item]: [string, unknown]) => {
    if (key === 'path' && typeof item === 'string') return [key, convert(item)];
    return [key, withoutFiles.has(key) ? item : convertPaths(item, convert)];
  });
  return Object.fromEntries(entries);
}

/** Returns why the runtime cannot run on that machine, or undefined if it can. */
export function obstacleIn({ version: [major, minor], cacheFolder }: Survey): string | undefined {
  if (major === 3 && minor < 10)
    return `It has Python 3.${minor}, which is too old. Use 3.10 or newer there.`;
  if (cacheFolder === null)
    return 'No folder is writable there. Name one in the variable ASSERTPOINT_CACHE_DIR.';
  return undefined;
}

export class RemoteMachine implements Machine {
  readonly isRemote = true;
  private readonly id = randomUUID();

  /** `host` is the name of an xdist worker. */
  constructor(
    private readonly paths: PathMap,
    private readonly survey: Survey,
    private readonly instrument: string[],
    private readonly host?: string,
  ) {}

  get mappedFolders(): string[] {
    return this.paths.mappings.map(({ localRoot }) => localRoot);
  }

  parse(json: string): unknown {
    return convertPaths(JSON.parse(json), (file) => this.paths.toLocal(file));
  }

  stringify(message: object): string {
    return JSON.stringify(convertPaths(message, (file) => this.there(file)));
  }

  adapt(options: RuntimeOptions): RuntimeOptions {
    const { cwd, root, program, hints } = options;
    const { temporaryFolder, cacheFolder } = this.survey;
    const scratchParents = cacheFolder ? [temporaryFolder, cacheFolder] : [temporaryFolder];
    const selection = (tests: string[]) => tests.map((test) => this.testThere(test, cwd));
    const ownCwd = this.paths.toRemote(cwd) ?? this.survey.cwd;
    const ownRoot = this.paths.toRemote(root) ?? ownCwd;
    const globs = this.instrument.map((glob) => this.paths.inText(glob));
    return {
      ...options,
      ...{ cwd: ownCwd, root: ownRoot, temporaryFolder, cacheFolder: cacheFolder ?? '', host: this.host },
      ...{ tests: selection(options.tests), exclude: selection(options.exclude) },
      args: options.args.map((arg) => this.paths.inText(arg)),
      program: program && this.there(program),
      hints: { ...hints, managePy: hints.managePy && this.there(hints.managePy) },
      instrument: instrumentPatterns(globs, [ownRoot, ownCwd]),
      coverageFolders: options.coverage
        ? scratchParents.map((parent) => `${parent}/assertpoint-${this.id}`)
        : [],
    };
  }

  private there(file: string): string {
    return this.paths.toRemote(file) ?? file;
  }

  /** A worker may run outside the project's folder, where a relative path would name the wrong file. */
  private testThere(test: string, cwd: string): string {
    const [file = ''] = test.split('::', 1);
    const absolute = path.resolve(cwd, file);
    const isNamed = path.isAbsolute(file) || (this.host !== undefined && file !== '' && existsSync(absolute));
    return ((isNamed && this.paths.toRemote(absolute)) || file) + test.slice(file.length);
  }
}
