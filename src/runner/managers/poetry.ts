import { realpathSync } from 'node:fs';
import path from 'node:path';
import { expandHome } from '../../protocol/paths';
import { digestOf, entriesOf, homeOf, newestFirst, textAt, tomlOf, userFolders, type Locator } from './files';

export const poetryEnvironments: Locator = (project, env) => {
  const configFolders = env.POETRY_CONFIG_DIR
    ? [env.POETRY_CONFIG_DIR]
    : userFolders('config', 'pypoetry', env);
  const configs = [
    path.join(project, 'poetry.toml'),
    ...configFolders.map((folder) => path.join(folder, 'config.toml')),
  ].map(tomlOf);
  const setting = (...keys: string[]) =>
    env[`POETRY_${keys.join('_').replaceAll('-', '_').toUpperCase()}`] ||
    configs.map((config) => textAt(config, ...keys)).find(Boolean);

  const cache = setting('cache-dir');
  const stores = (cache ? [cache] : userFolders('cache', 'pypoetry', env)).map((folder) => {
    const store = (setting('virtualenvs', 'path') ?? '{cache-dir}/virtualenvs').replace(
      '{cache-dir}',
      () => folder,
    );
    return path.resolve(project, expandHome(store, homeOf(env)));
  });
  const real = realpathSync.native(project);
  const mark = `-${digestOf(process.platform === 'win32' ? real.toLowerCase() : real)}-py`;
  return stores.flatMap((store) => {
    const own = newestFirst(entriesOf(store).filter((each) => path.basename(each).includes(mark)));
    // `poetry env use` notes its choice here.
    const chosen = tomlOf(path.join(store, 'envs.toml'));
    const used = own.find((each) => {
      const [, name = '', minor] = /^(.*)-py(.*)$/.exec(path.basename(each)) ?? [];
      return textAt(chosen, name, 'minor') === minor;
    });
    return used ? [used] : own;
  });
};
