import { realpathSync } from 'node:fs';
import path from 'node:path';
import { expandHome } from '../../protocol/paths';
import { digestOf, entriesOf, homeOf, textOf, type Locator } from './files';

export const pipenvEnvironments: Locator = (project, env) => {
  const usual =
    process.platform === 'win32' ? '~/.virtualenvs' : `${env.XDG_DATA_HOME || '~/.local/share'}/virtualenvs`;
  const store = path.resolve(project, expandHome(env.WORKON_HOME || usual, homeOf(env)));
  // As a file, `.venv` holds the environment's name or its path.
  const named = textOf(path.join(project, '.venv')).trim() || env.PIPENV_CUSTOM_VENV_NAME;
  if (named) return [path.resolve(/[\\/]/.test(named) ? project : store, named)];
  const mark = `-${digestOf(realpathSync.native(path.join(project, 'Pipfile')))}`;
  return entriesOf(store).filter((each) => path.basename(each).includes(mark));
};
