// VS Code substitutes variables in launch.json but not in settings, so the same names are served here.
import * as path from 'node:path';
import * as errors from '../../protocol/errors';

export interface Variables {
  workspaceFolder: string | undefined;
  /** The path of each workspace folder, by name. */
  folders: ReadonlyMap<string, string>;
  userHome: string;
  env: Record<string, string | undefined>;
}

function valueOf(name: string, variables: Variables): string | undefined {
  const { workspaceFolder, folders, userHome, env } = variables;
  const argument = name.slice(name.indexOf(':') + 1);
  if (/^env[:.]/.test(name)) return env[name.slice('env:'.length)] ?? '';
  if (name.startsWith('workspaceFolder:')) {
    const found =
      folders.get(argument) ?? [...folders.values()].find((each) => path.basename(each) === argument);
    if (found) return found;
    const known = [...folders.keys()].join(', ');
    throw errors.unknownWorkspaceFolder(name, known);
  }
  if (['workspaceFolder', 'workspaceRoot', 'cwd'].includes(name)) return workspaceFolder;
  if (name === 'workspaceFolderBasename' || name === 'workspaceRootFolderName')
    return workspaceFolder && path.basename(workspaceFolder);
  if (name === 'userHome') return userHome;
  if (name === 'pathSeparator' || name === '/') return path.sep;
  return undefined;
}

/** Substitutes in every string of a JSON value. Any other `${…}` stays, as it may be meant for the tests. */
export function substitute<T>(value: T, variables: Variables): T;
export function substitute(value: unknown, variables: Variables): unknown {
  if (typeof value === 'string') {
    return value.replace(/\$\{([^{}]+)\}/g, (whole, name: string) => valueOf(name, variables) ?? whole);
  }
  if (Array.isArray(value)) return value.map((item: unknown) => substitute(item, variables));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, substitute(item, variables)]));
}
