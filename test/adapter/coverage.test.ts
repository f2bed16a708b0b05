// Coverage follows the project's configuration, and nothing of ours is written into the project.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import type { FileCoverage } from '../../src/protocol/coverage';
import { cli, Project, withoutTemporaryFolder } from '../support/project';
import { Session } from '../support/session';

const files = {
  'shop.py': `
    def in_test():
        return 1

    def in_child():
        return 2
  `,
  'generated.py': 'VERSION = 1',
  'test_it.py': `
    import os, subprocess, sys
    import generated, shop

    def test_it(tmp_path):
        shop.in_test()
        subprocess.run([sys.executable, "-c", "import shop; shop.in_child()"], check=True)
        os.chdir(tmp_path)
  `,
  '.coverage': 'from an earlier run',
};

/** The missing lines of each file. */
async function measure(t: TestContext, configuration: string, attributes: object = {}, env: object = {}) {
  const session = new Session(t, new Project({ ...files, '.coveragerc': configuration }), undefined, env);
  await session.launch({ coverage: true, noDebug: true, ...attributes });
  assert.equal(await session.end(), 0);
  const { root } = session.project;
  assert.equal(session.project.read('.coverage'), 'from an earlier run\n');
  assert.deepEqual(
    readdirSync(root).filter((name) => name.startsWith('.coverage.')),
    [],
  );
  const measured = session.bodies<FileCoverage>('assertpoint/coverage');
  // Undefined for a path that is not absolute, which the editor could not match.
  const name = (file: string) => (path.isAbsolute(file) ? path.relative(root, file) : undefined);
  return Object.fromEntries(measured.map((file) => [name(file.path), file.missing]));
}

test('relative_files', async (t) => {
  assert.deepEqual(await measure(t, '[run]\nrelative_files = true'), {
    'generated.py': [],
    'shop.py': [5],
    'test_it.py': [],
  });
});

test('[report] omit and include', async (t) => {
  assert.deepEqual(await measure(t, '[report]\nomit = generated.py, */test_*'), { 'shop.py': [5] });
  assert.deepEqual(await measure(t, '[report]\ninclude = gen*'), { 'generated.py': [] });
});

for (const attributes of [{}, { workers: 2, args: ['-p', 'xdist.plugin'] }]) {
  test(`patch = subprocess measures children, with ${JSON.stringify(attributes)}`, async (t) => {
    assert.deepEqual(await measure(t, '[run]\npatch = subprocess\nrelative_files = true', attributes), {
      'generated.py': [],
      'shop.py': [],
      'test_it.py': [],
    });
  });
}

test('without a temporary folder, children are measured in the cache folder, which is left clean', async (t) => {
  const cache = new Project({}).root;
  const env = { ...withoutTemporaryFolder, ASSERTPOINT_CACHE_DIR: cache };
  assert.deepEqual((await measure(t, '[run]\npatch = subprocess', {}, env))['shop.py'], []);
  assert.deepEqual(
    readdirSync(cache).filter((name) => name.startsWith('assertpoint-')),
    [],
  );
});

test('without any writable folder, the test process is still measured', async (t) => {
  const env = { ...withoutTemporaryFolder, ASSERTPOINT_CACHE_DIR: withoutTemporaryFolder.TMPDIR };
  assert.deepEqual((await measure(t, '[run]\npatch = subprocess', {}, env))['shop.py'], [5]);
});

test('an empty XDG_CACHE_HOME keeps the cache out of the project', async (t) => {
  const home = new Project({});
  const project = new Project({ 'test_it.py': 'def test_it(): pass' });
  const session = new Session(t, project, ['env', `HOME=${home.root}`, process.execPath, cli, 'dap']);
  await session.launch({ env: { XDG_CACHE_HOME: '', ASSERTPOINT_CACHE_DIR: null } });
  assert.equal(await session.end(), 0);
  assert.equal(existsSync(project.path('assertpoint')), false);
  assert.notDeepEqual(readdirSync(home.root), []);
});
