// What a file's name says about its part in a test suite.
import * as path from 'node:path';
import { environmentFolders } from '../../../protocol/names';

const configurationNames = [
  'conftest.py',
  'pytest.ini',
  '.pytest.ini',
  'pytest.toml',
  '.pytest.toml',
  'pyproject.toml',
  'tox.ini',
  'setup.cfg',
  '.env',
];

/** By the default patterns of pytest and unittest. */
export function isTestFileName(file: string): boolean {
  return /^(test.*|.*_test)\.py$/.test(path.basename(file));
}

/** A change to one of these can add or remove tests anywhere. */
export function isConfiguration(file: string): boolean {
  return configurationNames.includes(path.basename(file));
}

/** A manager writes one of these when it makes or fills an environment, which may lie anywhere. */
const managersRecord =
  /^(\.pdm-python|(poetry|Pipfile|uv|pixi|pdm)\.lock|\.pixi(\/envs(\/[^/]+(\/conda-meta\/pixi)?)?)?)$/;

/** An environment of the project, or a file or interpreter that makes it one. */
export function isEnvironment(relativePath: string): boolean {
  const [folder = '', ...rest] = relativePath.split(/[\\/]/);
  if (managersRecord.test([folder, ...rest].join('/'))) return true;
  return (
    environmentFolders.includes(folder) &&
    /^(|pyvenv\.cfg|((bin|Scripts)\/)?python(\.exe)?)$/.test(rest.join('/'))
  );
}

/** Inside an environment, a cache or a tool's folder. */
export function isGenerated(relativePath: string): boolean {
  const parts = relativePath.split(/[\\/]/);
  return (
    parts.some((part) => ['site-packages', 'node_modules', '__pycache__'].includes(part)) ||
    parts.slice(0, -1).some((part) => part.startsWith('.'))
  );
}
