// The command's own bytecode cache.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { cli, Project, python, testEnv } from '../support/project';

// The cache is written only by a command that has run for a moment.
const project = new Project({ 'wait.py': 'import time; time.sleep(0.6); print("ran")', 'file.txt': '' });

function run(cache: string): void {
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    [cli, 'run', '--python', python, '--program', 'wait.py'],
    { cwd: project.root, env: { ...testEnv, ASSERTPOINT_CACHE_DIR: project.path(cache) }, encoding: 'utf8' },
  );
  assert.deepEqual([stdout.split(/\r?\n/)[0], stderr, status], ['ran', '', 0]);
}

test('a good entry is kept, a damaged one is replaced, and a folder that cannot be made does no harm', () => {
  run('cache');
  const entry = `cache/${readdirSync(project.path('cache')).find((name) => name.endsWith('.code'))}`;
  const stored = () => readFileSync(project.path(entry));
  const good = stored();
  run('cache');
  assert.ok(stored().equals(good));

  const damaged = Buffer.from(good).fill(0xff, 1000);
  project.write(entry, damaged);
  run('cache');
  assert.ok(!stored().equals(damaged));
  run('file.txt/cache');
});
