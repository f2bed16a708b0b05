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

/** A virtual environment of the project, or the file or interpreter that makes it one. */
export function isEnvironment(relativePath: string): boolean {
  const [folder = '', ...rest] = relativePath.split(/[\\/]/);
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
