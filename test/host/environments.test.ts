import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { packagesOf } from '../support/packages';
import { item, project } from './support/testing';
import { eventually, folder, tidy, uriOf } from './support/workspace';

afterEach(tidy);

const python = process.env.ASSERTPOINT_TEST_PYTHON!;

test('a new .venv is noticed by itself, and so are its packages and its removal', async () => {
  const files = {
    'test_venv.py': 'import unittest\nclass Case(unittest.TestCase):\n    def test_it(self): pass',
  };
  await project(files, 'test_it');
  // The folder's row names the runner, and the new environment has no pytest.
  const expectRunner = (name: string) => eventually(() => assert.equal(item(folder.name).description, name));
  await expectRunner('pytest');
  const home = uriOf('.venv').fsPath;
  try {
    execFileSync(python, ['-m', 'venv', '--without-pip', home]);
    await expectRunner('unittest');
    const link = path.join(packagesOf(path.join(home, 'bin/python')), 'borrowed.pth');
    fs.writeFileSync(link, packagesOf(python));
    await expectRunner('pytest');
    fs.rmSync(link);
    await expectRunner('unittest');
  } finally {
    fs.rmSync(home, { recursive: true, force: true });
  }
  await expectRunner('pytest');
});
