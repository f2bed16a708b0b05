// The fresh run that has the last word after an edit.
import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { frameworkProjects } from '../support/editing';
import { debug, type Session } from '../support/session';

const fees = {
  'app.py': 'def fee(n):\n    return 1',
  'test_it.py': `
    import os, threading
    from app import fee

    def test_small():
        assert fee(1) == 1

    def test_large():
        if os.path.exists(".hang") and fee(100) == 2:
            threading.Event().wait()
        assert fee(100) == 2
  `,
};
const states = (session: Session) =>
  session.bodies('assertpoint/confirmation').map(({ state }) => state as string);

async function fixFees(t: TestContext, attributes: object, files: object = {}) {
  const session = await debug(t, { ...fees, ...files }, attributes);
  const stop = await session.stop();
  session.project.replace('app.py', 'return 1', 'return 2');
  await session.resolve(stop, 'tryFix');
  return session;
}

test('it shows that a fix breaks a test which had passed, without a pause', async (t) => {
  const session = await fixFees(t, { confirmEdits: true });
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { test_small: 'failed', test_large: 'passed' });
  assert.deepEqual(session.bodies('assertpoint/confirmation'), [
    { state: 'started' },
    { state: 'ended', differences: [{ testId: 'test_it.py::test_small', before: 'passed', now: 'failed' }] },
  ]);
  assert.match(session.output, /A fresh run differs: test_it\.py::test_small failed, but had passed before/);
  assert.match(session.results.test_small!.remarks.join(), /Before, the test had passed/);
  assert.equal(session.results.test_small!.afterEdit, true);
});

test('there is none without the attribute or an edit, and after long tests it is only offered', async (t) => {
  const unasked = await fixFees(t, {});
  const offered = await fixFees(t, { confirmEdits: true, confirmWithin: 0 });
  assert.deepEqual([await unasked.end(), await offered.end()], [0, 0]);
  const unedited = await debug(t, frameworkProjects.pytest.files, { confirmEdits: true });
  await unedited.runThrough();
  assert.deepEqual([unasked, offered, unedited].map(states), [[], ['offered'], []]);
  assert.equal(unedited.results.test_c!.afterEdit, undefined);
});

test('a refused edit is confirmed too: new tests run, removed ones go, and a skipped test stays so', async (t) => {
  const tests = ['a(): pass', 'b(): assert 0', 'c(): assert 0'].map((each) => `def test_${each}`).join('\n');
  const session = await debug(t, { 'test_it.py': tests }, { confirmEdits: true });
  await session.resolve(await session.stop(), 'skipTest');
  const stop = await session.stop();
  session.project.replace('test_it.py', 'test_a', 'test_d');
  session.project.replace('test_it.py', 'c(): assert 0', 'c(): pass');
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.outcomes, {
    test_a: 'skipped',
    test_b: 'skipped',
    test_c: 'passed',
    test_d: 'passed',
  });
});

test('Stop ends it, and the results that it has not reached stand', async (t) => {
  const conftest = 'def pytest_sessionfinish():\n    open(".hang", "w").close()';
  const session = await debug(t, fees, { confirmEdits: true, args: ['--junitxml=.junit.xml'] });
  const stop = await session.stop();
  session.project.replace('app.py', 'return 1', 'return 2');
  session.project.write('conftest.py', conftest);
  await session.resolve(stop, 'tryFix');
  await session.next('assertpoint/result', ({ outcome }) => outcome === 'failed');
  await session.request('terminate');
  assert.equal(await session.end(), 2);
  assert.deepEqual(session.outcomes, { test_small: 'failed', test_large: 'passed' });
  assert.deepEqual(states(session), ['started', 'stopped']);
  assert.match(session.project.read('.junit.xml'), /failures="1" skipped="0" tests="2"/);
});
