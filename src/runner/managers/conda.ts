// Finds conda's environments, and says what `conda activate` would do. mamba and pixi use the same layout.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { entriesOf, homeOf, jsonOf, textOf, textsAt, type Locator } from './files';

export const environmentFiles = ['environment.yml', 'environment.yaml'];
const unset = '***unset***';
const isWindows = process.platform === 'win32';

export const isCondaPrefix = (folder: string) => existsSync(path.join(folder, 'conda-meta'));

export function allCondaEnvironments(env: NodeJS.ProcessEnv): string[] {
  const home = homeOf(env);
  const roots = [
    env.CONDA_EXE && path.join(env.CONDA_EXE, '../..'),
    env.MAMBA_ROOT_PREFIX,
    path.join(home, '.conda'),
  ];
  const stores = [
    ...(env.CONDA_ENVS_PATH ?? env.CONDA_ENVS_DIRS ?? '').split(path.delimiter),
    ...roots.map((root) => root && path.join(root, 'envs')),
  ];
  const listed = textOf(path.join(home, '.conda', 'environments.txt')).split(/\r?\n/);
  const all = [...stores.flatMap((store) => (store ? entriesOf(store) : [])), ...listed];
  return [...new Set(all)].filter((prefix) => path.isAbsolute(prefix) && isCondaPrefix(prefix));
}

export const condaEnvironments: Locator = (project, env) => {
  const text = environmentFiles.map((name) => textOf(path.join(project, name))).join('\n');
  const name = /^\ufeff?name:[ \t]*["']?([^\s"'#]+)/m.exec(text)?.[1];
  return allCondaEnvironments(env).filter((prefix) => path.basename(prefix) === name);
};

/** The folders that go first in PATH. On Windows they are also where an extension module finds its DLLs. */
export function commandFolders(prefix: string): string[] {
  if (!isWindows) return [path.join(prefix, 'bin')];
  const library = (name: string) => path.join(prefix, 'Library', name, 'bin');
  const msys = ['ucrt64', 'clang64', 'mingw64', 'clangarm64'].map(library).find(existsSync) ?? [];
  const own = ['Scripts', 'bin'].map((name) => path.join(prefix, name));
  return [prefix, msys, ['mingw-w64', 'usr', ''].map(library), own].flat();
}

/** The variables of the environment's packages, and then the variables of `conda env config vars`. */
export function declaredVariables(prefix: string): Record<string, string> {
  const ofPackages = entriesOf(path.join(prefix, 'etc/conda/env_vars.d')).map((file) =>
    textsAt(jsonOf(file)),
  );
  const all = [...ofPackages, textsAt(jsonOf(path.join(prefix, 'conda-meta/state')), 'env_vars')];
  const merged = Object.entries(Object.fromEntries(all.flatMap((each) => Object.entries(each))));
  return Object.fromEntries(merged.filter(([name, value]) => name !== 'PATH' && value !== unset));
}

export function scriptsOf(prefix: string, kind: 'activate' | 'deactivate'): string[] {
  const files = entriesOf(path.join(prefix, 'etc/conda', `${kind}.d`));
  const scripts = files.filter((file) => file.endsWith(isWindows ? '.bat' : '.sh'));
  return kind === 'activate' ? scripts : scripts.reverse();
}

export function nameOf(prefix: string): string {
  if (existsSync(path.join(prefix, 'condabin'))) return 'base';
  return path.basename(path.dirname(prefix)) === 'envs' ? path.basename(prefix) : prefix;
}
