// What a project's files say about its framework. The runtime weighs this against what is installed.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { RuntimeOptions } from '../protocol/runtime';

const testFolders = ['.', 'tests', 'test'];
const filesToSample = 20;

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    return undefined;
  }
}

function testFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^test.*\.py$|_test\.py$/.test(name))
      .map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}

export function frameworkHints(cwd: string, tests: string[]): RuntimeOptions['hints'] {
  const has = (file: string, pattern = /(?:)/) => {
    const text = read(path.resolve(cwd, file));
    return text !== undefined && pattern.test(text);
  };
  const selected = tests.slice(0, filesToSample).filter((test) => test.endsWith('.py'));
  const sample = selected.length
    ? selected
    : testFolders.flatMap((name) => testFilesIn(path.join(cwd, name)));
  const sampleHas = (pattern: RegExp) => sample.slice(0, filesToSample).some((file) => has(file, pattern));
  return {
    pytest:
      tests.some((test) => test.includes('::')) ||
      ['pytest.ini', 'pytest.toml', ...testFolders.map((name) => `${name}/conftest.py`)].some((f) =>
        has(f),
      ) ||
      ['pyproject.toml', 'tox.ini', 'setup.cfg'].some((file) => has(file, /^\[(tool[.:])?pytest\b/m)) ||
      sampleHas(/^(import pytest|from pytest |(async )?def test)/m),
  };
}
