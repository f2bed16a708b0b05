// Reads the files of environment managers. A missing or broken file counts as empty, since its own tool will report it.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { parse } from 'smol-toml';

/** Gives the folders in which a tool may keep the environments of this project, the likeliest first. */
export type Locator = (project: string, env: NodeJS.ProcessEnv) => string[];

function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

export const textOf = (file: string) => orElse('', () => readFileSync(file, 'utf8'));
export const tomlOf = (file: string) => orElse<unknown>({}, () => parse(textOf(file)));
export const jsonOf = (file: string) => orElse<unknown>({}, () => JSON.parse(textOf(file)));

/** Returns the paths of the folder's entries, sorted. */
export function entriesOf(folder: string): string[] {
  return orElse([], () => readdirSync(folder))
    .sort()
    .map((name) => path.join(folder, name));
}

export const newestFirst = (files: string[]) =>
  files.toSorted((a, b) => b.localeCompare(a, 'en', { numeric: true }));

export function valueAt(data: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], data);
}

export function textAt(data: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(data, ...keys);
  return typeof value === 'string' && value ? value : undefined;
}

/** The members of a table or a list that are texts, by their keys. */
export function textsAt(data: unknown, ...keys: string[]): Record<string, string> {
  const value = valueAt(data, ...keys);
  const members = typeof value === 'object' && value ? Object.entries(value) : [];
  return Object.fromEntries(
    members.filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
  );
}

/** Poetry, Pipenv and Hatch each name an environment by this digest of a path. */
export const digestOf = (file: string) => createHash('sha256').update(file).digest('base64url').slice(0, 8);

export const homeOf = (env: NodeJS.ProcessEnv) =>
  (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir();

/** Where the library platformdirs may put an application's files. Its releases differ on XDG under macOS. */
export function userFolders(
  kind: 'cache' | 'config' | 'data',
  name: string,
  env: NodeJS.ProcessEnv,
  platform = process.platform,
): string[] {
  if (platform === 'win32') {
    const bases = kind === 'config' ? [env.APPDATA, env.LOCALAPPDATA] : [env.LOCALAPPDATA];
    return bases.flatMap((base) => (base ? path.join(base, name, kind === 'cache' ? 'Cache' : '') : []));
  }
  const usual =
    platform === 'darwin'
      ? `Library/${kind === 'cache' ? 'Caches' : 'Application Support'}`
      : { cache: '.cache', config: '.config', data: '.local/share' }[kind];
  const bases = [env[`XDG_${kind.toUpperCase()}_HOME`], path.join(homeOf(env), usual)];
  return bases.flatMap((base) => (base ? path.join(base, name) : []));
}

/**
 * Returns this folder or the nearest parent that has one of these files. The search stays in the repository,
 * and skips shared folders.
 */
export function nearestWith(folder: string, names: string[]): string | undefined {
  if (names.some((name) => existsSync(path.join(folder, name)))) return folder;
  const parent = path.dirname(folder);
  if (parent === folder || existsSync(path.join(folder, '.git'))) return undefined;
  const isShared = process.platform !== 'win32' && orElse(0o002, () => statSync(parent).mode) & 0o002;
  return isShared ? undefined : nearestWith(parent, names);
}
