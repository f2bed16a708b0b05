import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Project, python } from '../support/project';
import { Session } from '../support/session';

test('an externally managed Python without pytest gets no advice to run pip', async (t) => {
  const project = new Project({ 'test_it.py': 'def test_it(): pass' });
  const where = 'import os, sys; print(sys._base_executable); print(os.path.dirname(os.__file__))';
  const [base, library] = execFileSync(python, ['-c', where], { encoding: 'utf8' }).trim().split('\n');
  // The real standard library, without its packages and with the marker.
  const home = project.path('.home');
  const copy = path.join(home, path.basename(path.dirname(library!)), path.basename(library!));
  mkdirSync(copy, { recursive: true });
  for (const name of readdirSync(library!)) {
    if (!['site-packages', 'EXTERNALLY-MANAGED'].includes(name))
      symlinkSync(path.join(library!, name), path.join(copy, name));
  }
  writeFileSync(path.join(copy, 'EXTERNALLY-MANAGED'), '[externally-managed]\n');

  const env = { PYTHONHOME: home, PYTHONNOUSERSITE: '1' };
  const session = await new Session(t, project).launch({ python: base, env });
  const { message } = (await session.next('assertpoint/problem')).body as { message: string };
  assert.match(message, /^pytest is not installed for .* create a virtual environment with pytest/);
  assert.doesNotMatch(message, /\bpip\b/);
});
