// Environment variables.
import path from 'node:path';

/** Null removes a variable. */
export type Changes = Record<string, string | null>;

/** On Windows, `Path` and `PATH` are one variable. */
export const variableKey = (name: string, platform = process.platform) =>
  platform === 'win32' ? name.toUpperCase() : name;

export function withVariables(
  env: NodeJS.ProcessEnv,
  changes: Changes,
  platform = process.platform,
): NodeJS.ProcessEnv {
  const all = [...Object.entries(env), ...Object.entries(changes)];
  const merged = new Map(all.map(([name, value]) => [variableKey(name, platform), value]));
  return Object.fromEntries(
    [...merged].filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
  );
}

/** For lists of folders, such as PATH. */
export function listHolds(list: string, part: string): boolean {
  const padded = (text: string) => path.delimiter + text + path.delimiter;
  return padded(list).includes(padded(part));
}
