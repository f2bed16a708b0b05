// What a project's files say about its framework. The runtime weighs this against what is installed.
import { readdirSync, readFileSync, type Dirent } from 'node:fs';
import path from 'node:path';
import type { Framework } from '../protocol/result';
import type { RuntimeOptions } from '../protocol/runtime';

const filesToSample = 20;
const foldersToSearch = 100;
const testFile = /^test.*\.py$|_test\.py$/;
const notSource = /^\.|^(__pycache__|build|dist|node_modules|site-packages)$/;
const environmentMarks = ['pyvenv.cfg', 'conda-meta'];

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.sort((a, b) => Number(b.name.startsWith('test')) - Number(a.name.startsWith('test')));
  } catch {
    return [];
  }
}

/** The test files nearest to `root`, and the folders right below it. */
function survey(root: string): { files: string[]; children: string[] } {
  const files: string[] = [];
  const folders = [root];
  for (const [index, folder] of folders.entries()) {
    if (index >= foldersToSearch || files.length >= filesToSample) break;
    const entries = entriesOf(folder);
    if (folder !== root && entries.some(({ name }) => environmentMarks.includes(name))) continue;
    for (const entry of entries) {
      if (entry.isDirectory() && !notSource.test(entry.name)) folders.push(path.join(folder, entry.name));
      else if (testFile.test(entry.name)) files.push(path.join(folder, entry.name));
    }
  }
  const children = folders.filter((folder) => folder !== root && path.dirname(folder) === root);
  return { files: files.slice(0, filesToSample), children };
}

/** A selection must get the framework that discovery got, so it counts only where the project says nothing. */
export function frameworkHints(cwd: string, tests: string[]): RuntimeOptions['hints'] {
  const has = (file: string, pattern = /(?:)/) => {
    const text = read(path.resolve(cwd, file));
    return text !== undefined && pattern.test(text);
  };
  const { files, children } = survey(cwd);
  const selected = tests.slice(0, filesToSample).filter((test) => test.endsWith('.py'));
  const sample = (files.length ? files : selected).map((file) => read(path.resolve(cwd, file)) ?? '');
  const count = (pattern: RegExp) => sample.filter((text) => pattern.test(text)).length;

  // A library may well have a demo site in a folder, with its tests elsewhere.
  const homes = children.filter((folder) => files.every((file) => file.startsWith(folder + path.sep)));
  const managePy = [cwd, ...homes]
    .map((folder) => path.join(folder, 'manage.py'))
    .find((file) => has(file, /django/i));
  const pytestFiles = ['pytest.ini', '.pytest.ini', 'pytest.toml', '.pytest.toml'];
  const conftests = ['.', 'tests', 'test'].map((folder) => `${folder}/conftest.py`);
  const configuresPytest = (folder: string) =>
    [...pytestFiles, ...conftests].some((file) => has(path.join(folder, file))) ||
    ['pyproject.toml', 'tox.ini', 'setup.cfg'].some((file) =>
      has(path.join(folder, file), /^\[(tool[.:])?pytest\b/m),
    );

  const signs: [Framework, boolean][] = [
    ['pytest', tests.some((test) => test.includes('.py::')) || configuresPytest(cwd)],
    ['pytest', managePy !== undefined && configuresPytest(path.dirname(managePy))],
    ['nose2', has('nose2.cfg') || has('unittest.cfg') || has('pyproject.toml', /^\[tool\.nose2\b/m)],
    ['pytest', count(/^(import|from) pytest\b/m) > 0],
    ['django', managePy !== undefined],
    ['nose2', count(/^(import|from) nose2\b/m) > 0],
    ['absltest', count(/^(import|from) absl\.testing\b/m) * 2 >= Math.max(sample.length, 1)],
  ];
  return {
    frameworks: [...new Set(signs.flatMap(([framework, isThere]) => (isThere ? [framework] : [])))],
    functions: count(/^(async )?def test(?!_suite\b)/m) > 0,
    managePy,
  };
}
