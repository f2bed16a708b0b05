import { realpathSync } from 'node:fs';
import path from 'node:path';
import { expandHome } from '../../protocol/paths';
import {
  digestOf,
  entriesOf,
  homeOf,
  newestFirst,
  textAt,
  tomlOf,
  userFolders,
  valueAt,
  type Locator,
} from './files';

function storesOf(project: string, env: NodeJS.ProcessEnv): string[] {
  const configs = env.HATCH_CONFIG
    ? [env.HATCH_CONFIG]
    : userFolders('config', 'hatch', env).map((folder) => path.join(folder, 'config.toml'));
  const setting = (...keys: string[]) =>
    configs.map((config) => textAt(tomlOf(config), 'dirs', ...keys)).find(Boolean);
  const data = env.HATCH_DATA_DIR || setting('data');
  const usual = (data ? [data] : userFolders('data', 'hatch', env)).map((folder) => `${folder}/env/virtual`);
  const stores = [setting('env', 'virtual') ?? [], usual].flat();
  return stores.map((store) => path.resolve(project, expandHome(store, homeOf(env))));
}

export const hatchEnvironments: Locator = (project, env) => {
  const pyproject = tomlOf(path.join(project, 'pyproject.toml'));
  const declared =
    valueAt(tomlOf(path.join(project, 'hatch.toml')), 'envs') ?? valueAt(pyproject, 'tool', 'hatch', 'envs');
  const placed = Object.values(declared ?? {}).flatMap((each) => textAt(each, 'path') ?? []);

  const real = realpathSync.native(project);
  const id = digestOf(process.platform === 'linux' ? real : real.toLowerCase());
  const name =
    textAt(pyproject, 'project', 'name')
      ?.replace(/[-_.]+/g, '-')
      .toLowerCase() ?? `${id}-unmanaged`;
  const stored = storesOf(project, env).flatMap((store) => {
    if (store === path.join(homeOf(env), '.virtualenvs')) return path.join(store, name);
    return entriesOf(store.startsWith(project + path.sep) ? store : path.join(store, name, id));
  });
  // The default environment has the project's name. Among Hatch's own environments, only `hatch test`
  // installs the project.
  const isDefault = (folder: string) => path.basename(folder) === name;
  const isTool = (folder: string) => /^hatch-(?!test)/.test(path.basename(folder));
  return [
    ...placed.map((each) => path.resolve(project, each)),
    ...stored.filter(isDefault),
    ...newestFirst(stored.filter((each) => !isDefault(each) && !isTool(each))),
  ];
};
