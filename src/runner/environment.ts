// The one place that turns a launch into an interpreter, a folder and variables: for discovery, Run and Debug.
import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import type { Launch } from '../protocol/launch';
import { expandHome } from '../protocol/paths';
import { UserError } from '../protocol/userError';
import { readEnvFile } from './envFile';
import { findInterpreter } from './interpreter';
import { activate, type Activated } from './managers/activation';
import { nestedPytestProject } from './projectFiles';
import { withVariables } from './variables';

export interface Environment extends Activated {
  python: string;
  cwd: string;
  /** The folder that the user opened. */
  root: string;
}

const isFile = (file: string) => statSync(file, { throwIfNoEntry: false })?.isFile() === true;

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

export function buildEnvironment(given: Launch): Environment {
  const expand = (file: string | undefined) => file && expandHome(file, homedir());
  const launch = { ...given, python: expand(given.python), cwd: expand(given.cwd), envFile: expand(given.envFile) };
  const root = path.resolve(launch.workspaceFolder ?? launch.cwd ?? '.');
  const cwd = workingFolder(launch, root);
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`The folder ${cwd} does not exist. Create it, or correct "cwd".`);
  }
  // VS Code sets this for the adapter; it would turn an Electron app that a test starts into Node.
  const inherited = withVariables(process.env, { ELECTRON_RUN_AS_NODE: null });
  const envFile = launch.envFile ?? [cwd, root].map((folder) => path.join(folder, '.env')).find(isFile);
  const own = { ...(envFile ? readEnvFile(path.resolve(root, envFile), inherited) : {}), ...launch.env };
  const env = withVariables(inherited, own);
  const python = findInterpreter(launch.python, launch.python ? [root] : [cwd, root], env);
  return { python, cwd, root, ...activate(python, env, own) };
}
