// Selecting tests equals naming them to pytest.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';
import { Session } from '../support/session';

test('--sw goes on from the last failure among the selected tests', async (t) => {
  const project = new Project({
    'test_it.py': `
      def test_a(): pass
      def test_b(): assert False
      def test_c(): pass
    `,
  });
  const run = async (...names: string[]) => {
    const tests = names.map((name) => `test_it.py::${name}`);
    const session = await new Session(t, project).launch({ tests, args: ['--sw'], noDebug: true });
    await session.end();
    assert.deepEqual(session.bodies('assertpoint/problem'), []);
    return session.outcomes;
  };
  assert.deepEqual(await run('test_a', 'test_b'), { test_a: 'passed', test_b: 'failed' });
  assert.deepEqual(await run('test_a', 'test_b'), { test_b: 'failed' });
  assert.deepEqual(await run('test_a'), { test_a: 'passed' });
});

test('a path may have brackets, and begin like an option', async (t) => {
  const project = new Project({
    '-[a]/test_[b].py': 'def test_b(): pass',
    '-[a]/test_c.py': 'def test_c(): pass',
  });
  const session = await new Session(t, project).launch({ tests: ['-[a]/test_[b].py::test_b'] });
  await session.end();
  assert.deepEqual(Object.values(session.outcomes), ['passed'], session.output);
});

test('--pdb is switched off with a notice', async (t) => {
  const project = new Project({ 'test_it.py': 'def test_a(): assert False' });
  const session = await new Session(t, project).launch({ args: ['--pdb'], noDebug: true });
  assert.equal(await session.end(), 1);
  assert.match(session.output, /--pdb is switched off/);
});
