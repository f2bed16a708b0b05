// What activating an interpreter's environment does to the variables, so that tests find its commands and libraries.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { listHolds, variableKey, withVariables, type Changes } from '../environment/variables';
import { runScripts, type Scripts } from './activationScripts';
import { commandFolders, declaredVariables, isCondaPrefix, nameOf, scriptsOf } from './conda';
import { pixiActivation } from './pixi';

export interface Activated {
  env: NodeJS.ProcessEnv;
  /**
   * Present if the environment has activation scripts, which need a shell and take time. Resolves to the
   * final variables.
   */
  finishActivation?: (cwd: string, signal: AbortSignal) => Promise<NodeJS.ProcessEnv>;
}

const joined = (folders: (string | undefined)[]) => folders.filter(Boolean).join(path.delimiter);

/** `own` has the variables that the user set for the tests. They override the activation. */
export function activate(python: string, env: NodeJS.ProcessEnv, own: Changes): Activated {
  const commands = path.dirname(python);
  const home = path.dirname(commands);
  if (existsSync(path.join(home, 'pyvenv.cfg'))) {
    if (env.PATH?.startsWith(commands + path.delimiter)) return { env };
    return { env: { ...env, VIRTUAL_ENV: home, PATH: joined([commands, env.PATH]) } };
  }
  const prefixOf = (file: string) => path.join(file, process.platform === 'win32' ? '..' : '../..');
  const prefix = [python, realpathSync(python)].map(prefixOf).find(isCondaPrefix);
  return prefix ? activateConda(prefix, python, env, own) : { env };
}

function activateConda(prefix: string, python: string, env: NodeJS.ProcessEnv, own: Changes): Activated {
  const { CONDA_PREFIX: previous, PATH = '' } = env;
  const isActive = previous !== undefined && path.relative(previous, prefix) === '';
  const replaced = previous ? commandFolders(previous) : [];
  const others = PATH.split(path.delimiter).filter((folder) => !replaced.includes(folder));
  const pixi = pixiActivation(prefix);
  const withPath = { ...env, PATH: joined([...commandFolders(prefix), ...others]) };
  // The editor was started from an activated shell, and the scripts may not be safe to run twice.
  if (isActive && env.CONDA_SHLVL) return { env: withPath };

  const stale = Object.entries(previous ? declaredVariables(previous) : {});
  const changes = {
    ...Object.fromEntries(stale.filter(([name, value]) => env[name] === value).map(([name]) => [name, null])),
    CONDA_PREFIX: prefix,
    CONDA_DEFAULT_ENV: nameOf(prefix),
    CONDA_SHLVL: String((Number(env.CONDA_SHLVL) || 0) + 1),
    ...(previous && env.CONDA_SHLVL ? { [`CONDA_PREFIX_${env.CONDA_SHLVL}`]: previous } : {}),
    ...declaredVariables(prefix),
    ...pixi?.variables,
  };
  const activated = keeping(own, withVariables(withPath, changes));
  const scripts: Scripts = {
    files: [
      ...(previous && !isActive ? scriptsOf(previous, 'deactivate') : []),
      ...scriptsOf(prefix, 'activate'),
      ...(pixi?.scripts ?? []),
    ],
    assignments: pixi?.assignments ?? {},
  };
  if (scripts.files.length + Object.keys(scripts.assignments).length === 0) return { env: activated };
  return {
    env: activated,
    finishActivation: async (cwd, signal) =>
      keeping(own, await runScripts(scripts, python, { cwd, env: activated, signal })),
  };
}

/** A list of folders is kept if activation has only added to it. */
function keeping(own: Changes, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const lost = Object.entries(own).filter(
    ([name, value]) =>
      variableKey(name) !== 'PATH' && !(value && listHolds(env[variableKey(name)] ?? '', value)),
  );
  return withVariables(env, Object.fromEntries(lost));
}
