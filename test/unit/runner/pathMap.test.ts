import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { isRemotePath } from '../../../src/protocol/remotePath';
import { PathMap } from '../../../src/runner/remote/pathMap';
import { Project } from '../../support/project';

const project = new Project({
  'shop.py': '',
  'tests/test_shop.py': '',
  '../secret.py': '',
  '../project2/shop.py': '',
});
symlinkSync(project.path('..'), project.path('up'), 'junction');
const paths = new PathMap([{ localRoot: project.root, remoteRoot: '/app' }], '/app');

test('a file of the project has one name on each side, and any other goes back as it came', () => {
  for (const [here, there] of [
    [project.path('tests/test_shop.py'), '/app/tests/test_shop.py'],
    [project.root, '/app'],
    ['/<remote>/app/.venv/lib.py', '/app/.venv/lib.py'],
    ['/<remote>/app2/shop.py', '/app2/shop.py'],
  ] as const)
    assert.deepEqual([paths.toLocal(there), paths.toRemote(here)], [here, there]);
  assert.equal(paths.toLocal('<string>'), '<string>');
  assert.equal(paths.toRemote(project.path('../project2/shop.py')), undefined);
});

test('the other side may be Windows', () => {
  const windows = new PathMap([{ localRoot: project.root, remoteRoot: 'C:\\app' }], 'C:\\app');
  assert.equal(windows.toLocal('c:\\app\\tests\\test_shop.py'), project.path('tests/test_shop.py'));
  assert.equal(windows.toRemote(windows.toLocal('D:\\Python\\json.py')), 'D:\\Python\\json.py');
});

test('no path from the other side names a file of this one outside the project', () => {
  const part = fc.constantFrom(
    '/',
    '\\',
    '..',
    '.',
    'app',
    '/app/',
    'up/',
    'secret.py',
    'shop.py',
    '<',
    '>',
    project.root,
  );
  const inside = ['', 'shop.py'].map((file) => project.path(file));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 8 }), (parts) => {
      const local = paths.toLocal(parts.join(''));
      const namesNothing = /^(<[^/\\]*>)?$/.test(local) || isRemotePath(path.posix.normalize(local));
      assert.ok(namesNothing || inside.includes(local), local);
    }),
    { seed: 17, numRuns: 3000 },
  );
});

test('in arguments and variables, only whole folders are converted', () => {
  const { root } = project;
  assert.equal(paths.inText(`--out=${project.path('out.xml')}`), '--out=/app/out.xml');
  assert.equal(paths.inText(`${root}:${project.path('src')}`), '/app:/app/src');
  assert.equal(paths.inText(`${root}2 x${root}`), `${root}2 x${root}`);
});
