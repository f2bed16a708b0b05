// The one place that turns a launch into an interpreter, a folder and variables: for discovery, Run and Debug.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Launch } from '../protocol/launch';
import { UserError } from '../protocol/userError';
import { readEnvFile } from './envFile';
import { findInterpreter } from './interpreter';
import { nestedPytestProject } from './projectFiles';

export interface Folders {
  cwd: string;
  /** The folder that the user opened. */
  root: string;
}

export interface Environment extends Folders {
  python: string;
  env: NodeJS.ProcessEnv;
}

const isFile = (file: string) => statSync(file, { throwIfNoEntry: false })?.isFile() === true;

/** On Windows, `Path` and `PATH` are one variable. */
export function withVariables(
  env: NodeJS.ProcessEnv,
  changes: Record<string, string | null>,
  platform = process.platform,
): NodeJS.ProcessEnv {
  const key = (name: string) => (platform === 'win32' ? name.toUpperCase() : name);
  const merged = new Map([...Object.entries(env), ...Object.entries(changes)].map(([n, v]) => [key(n), v]));
  return Object.fromEntries(
    [...merged].filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
  );
}

/** What `activate` would do, so that tests find the environment's own commands. */
function activated(env: NodeJS.ProcessEnv, python: string): NodeJS.ProcessEnv {
  const commands = path.dirname(python);
  const home = path.dirname(commands);
  if (!existsSync(path.join(home, 'pyvenv.cfg')) || env.PATH?.startsWith(commands + path.delimiter))
    return env;
  return { ...env, VIRTUAL_ENV: home, PATH: [commands, env.PATH].filter(Boolean).join(path.delimiter) };
}

function workingFolder(launch: Launch, root: string): string {
  if (launch.cwd) return launch.workspaceFolder ? path.resolve(root, launch.cwd) : root;
  const mayBePytest = launch.framework === 'auto' || launch.framework === 'pytest';
  // Paths in the arguments start at the root, and lead pytest to their config by themselves.
  const namesPaths = launch.args.some((arg) =>
    existsSync(path.resolve(root, arg.replace(/^-.*=|::.*/g, ''))),
  );
  const isFree = launch.configFrom === 'project' && mayBePytest && !namesPaths;
  return (isFree && nestedPytestProject(root)) || root;
}

export function foldersOf(launch: Launch): Folders {
  const root = path.resolve(launch.workspaceFolder ?? launch.cwd ?? '.');
  const cwd = workingFolder(launch, root);
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`The folder ${cwd} does not exist. Create it, or correct "cwd".`);
  }
  return { cwd, root };
}

/** VS Code sets that one for the adapter; it would turn an Electron app that a test starts into Node. */
export const inheritedVariables = () => withVariables(process.env, { ELECTRON_RUN_AS_NODE: null });

/** What the launch and its file of variables add. Null removes a variable. */
export function givenVariables(launch: Launch, { cwd, root }: Folders): Record<string, string | null> {
  const envFile = launch.envFile ?? [cwd, root].map((folder) => path.join(folder, '.env')).find(isFile);
  return { ...(envFile && readEnvFile(path.resolve(root, envFile), inheritedVariables())), ...launch.env };
}

/** For a Python on this machine. */
export function buildEnvironment(launch: Launch, platform = process.platform): Environment {
  const { cwd, root } = foldersOf(launch);
  const env = withVariables(inheritedVariables(), givenVariables(launch, { cwd, root }));
  // Output is read as UTF-8, and there Python would write to a pipe in the system's code page.
  if (platform === 'win32') env.PYTHONIOENCODING ??= 'utf-8';
  const python = findInterpreter(launch.python, launch.python ? [root] : [cwd, root], env);
  return { python, cwd, root, env: activated(env, python) };
}
