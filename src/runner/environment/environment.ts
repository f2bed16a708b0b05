// The one place that turns a launch into an interpreter, a folder and variables: for discovery, Run and Debug.
import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import * as errors from '../../protocol/errors';
import type { Launch } from '../../protocol/launch';
import { expandHome } from '../../protocol/paths';
import { activate, type Activated } from '../managers/activation';
import { readEnvFile, withInheritedPaths } from './envFile';
import { findInterpreter } from './interpreter';
import { nestedPytestProject } from './projectFiles';
import { withVariables, type Changes } from './variables';

export interface Folders {
  cwd: string;
  /** The folder that the user opened. */
  root: string;
}

export interface Environment extends Folders, Activated {
  python: string;
}

const isFile = (file: string) => statSync(file, { throwIfNoEntry: false })?.isFile() === true;
const atHome = (file: string) => expandHome(file, homedir());

function workingFolder(launch: Launch, root: string): string {
  if (launch.cwd) return launch.workspaceFolder ? path.resolve(root, atHome(launch.cwd)) : root;
  const mayBePytest = launch.framework === 'auto' || launch.framework === 'pytest';
  // Paths in the arguments are relative to the root, and pytest finds their config file by itself.
  const namesPaths = launch.args.some((arg) =>
    existsSync(path.resolve(root, arg.replace(/^-.*=|::.*/g, ''))),
  );
  const isFree = launch.configFrom === 'project' && mayBePytest && !namesPaths;
  return (isFree && nestedPytestProject(root)) || root;
}

export function foldersOf(launch: Launch): Folders {
  const root = path.resolve(atHome(launch.workspaceFolder ?? launch.cwd ?? '.'));
  const cwd = workingFolder(launch, root);
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw errors.cwdMissing(cwd);
  }
  return { cwd, root };
}

/** VS Code sets the removed variable for the adapter. It would turn an Electron app that a test starts into Node. */
export const inheritedVariables = () => withVariables(process.env, { ELECTRON_RUN_AS_NODE: null });

function variablesOfFile(launch: Launch, { cwd, root }: Folders): Record<string, string> {
  const envFile = launch.envFile ?? [cwd, root].map((folder) => path.join(folder, '.env')).find(isFile);
  return envFile ? readEnvFile(path.resolve(root, atHome(envFile)), inheritedVariables()) : {};
}

/** The variables that the launch and its environment file add. */
export function givenVariables(launch: Launch, folders: Folders): Changes {
  return { ...variablesOfFile(launch, folders), ...launch.env };
}

/** For a Python on this machine. */
export function buildEnvironment(launch: Launch): Environment {
  const { cwd, root } = foldersOf(launch);
  const inherited = inheritedVariables();
  const own = { ...withInheritedPaths(variablesOfFile(launch, { cwd, root }), inherited), ...launch.env };
  const env = withVariables(inherited, own);
  const python = findInterpreter(launch.python, launch.python ? [root] : [cwd, root], env);
  return { python, cwd, root, ...activate(python, env, own) };
}

/** `env`, once the environment's activation scripts have run. */
export async function finalVariables({ env, cwd, finishActivation }: Environment, signal: AbortSignal) {
  return (await finishActivation?.(cwd, signal)) ?? env;
}
