// What a project's files say about its framework. The runtime weighs this against what is installed.
import path from 'node:path';
import type { Framework } from '../../protocol/result';
import type { RuntimeOptions } from '../../protocol/runtime';
import { filesToSample, hasFile, hasPytestConfig, read, survey } from './projectFiles';

/**
 * A selection must use the same framework as discovery did, so the selected tests count only if the project
 * gives no hint.
 */
export function frameworkHints(cwd: string, tests: string[]): RuntimeOptions['hints'] {
  const has = (file: string, pattern?: RegExp) => hasFile(path.resolve(cwd, file), pattern);
  const { files, children } = survey(cwd);
  const selected = tests.slice(0, filesToSample).filter((test) => test.endsWith('.py'));
  const sample = (files.length ? files : selected).map((file) => read(path.resolve(cwd, file)) ?? '');
  const count = (pattern: RegExp) => sample.filter((text) => pattern.test(text)).length;

  // A library may well have a demo site in a folder, with its tests elsewhere.
  const homes = children.filter((folder) => files.every((file) => file.startsWith(folder + path.sep)));
  const managePy = [cwd, ...homes]
    .map((folder) => path.join(folder, 'manage.py'))
    .find((file) => has(file, /django/i));
  const conftests = ['.', 'tests', 'test'].map((folder) => `${folder}/conftest.py`);
  const configuresPytest = (folder: string) =>
    hasPytestConfig(folder) || conftests.some((file) => hasFile(path.join(folder, file)));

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
