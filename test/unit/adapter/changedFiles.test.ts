import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ChangedFiles } from '../../../src/adapter/changes/changedFiles';
import { Project } from '../../support/project';

function watched() {
  const project = new Project({
    'page.html': 'a',
    'app.py': 'a',
    'db.log': 'a',
    'env/pyvenv.cfg': 'a',
    README: 'a',
  });
  const began = Date.now() + 1;
  const files = new ChangedFiles([project.root], project.path('cache'), began);
  files.look('tests');
  // The file system's clock moves in ticks, so a file that is written at once can seem older than the run.
  do project.write('env/clock', 'a');
  while (statSync(project.path('env/clock')).ctimeMs <= began);
  const write = (...names: string[]) => names.forEach((name) => project.write(name, `${name} anew`));
  const changes = () => files.changes.map((each) => `${each.kind} ${path.basename(each.path)}`).sort();
  return { project, files, write, changes };
}

test("while tests run, only code and the files that the editor saved are the user's", () => {
  const { project, files, write, changes } = watched();
  write('page.html', 'app.py', 'db.log', 'made.py', 'conftest.py', 'generated/test_made.py');
  files.look('tests');
  assert.deepEqual(changes(), ['changed app.py', 'created conftest.py']);
  files.noteSaved([project.path('page.html')]);
  assert.deepEqual(changes(), ['changed app.py', 'changed page.html', 'created conftest.py']);
});

test("at a pause every change is the user's, but in the tests' own files, environments and caches", () => {
  const { project, files, write, changes } = watched();
  write('db.log');
  files.look('tests');
  project.write('db.log', 'a line from the Debug Console');
  write('page.html', 'new.json', 'env/lib.py', 'cache/entry', 'page.html~');
  files.look('user');
  assert.deepEqual(changes(), ['changed page.html', 'created new.json']);
});

test("while other workers run on, a new data file is not the user's", () => {
  const { files, write, changes } = watched();
  write('page.html', 'output.txt');
  files.look('both');
  assert.deepEqual(changes(), ['changed page.html']);
});
