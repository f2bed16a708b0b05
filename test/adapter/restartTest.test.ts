// Restart test, in the same process and in a new one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buggyShop, frameworkProjects } from '../support/editing';
import { debug, shortName, type Session } from '../support/session';

const allPass = { test_a: 'passed', test_b: 'passed', test_c: 'passed' };
const steps = (session: Session) => session.project.read('log').trim().split(/\r?\n/);
const resultOrder = (session: Session) =>
  session.bodies('assertpoint/result').map(({ testId }) => shortName(testId));
const once = (name: string) => ['up', name, 'down'];

for (const [name, { files, attributes }] of Object.entries(frameworkProjects)) {
  test(`${name}: it keeps the process and the shared set-up, also at the last test`, async (t) => {
    const session = await debug(t, files, attributes);
    let stop = await session.stop();
    await session.resolve(stop, 'resume');
    stop = await session.stop();
    session.project.replace('shop.py', '"pk"', '"id"');
    await session.resolve(stop, 'restartTest');
    assert.equal(await session.end(), 1);
    assert.deepEqual(session.outcomes, { ...allPass, test_b: name === 'pytest' ? 'failed' : 'errored' });
    assert.deepEqual(resultOrder(session), ['test_a', 'test_b', 'test_c']);
    assert.deepEqual(steps(session), ['shared up', ...['a', 'b', 'c', 'c'].flatMap(once), 'shared down']);
  });

  test(`${name}: a refused edit gets a new Python, for this test and those that remain`, async (t) => {
    const session = await debug(t, files, attributes);
    const stop = await session.stop();
    session.project.replace('shop.py', '"pk"', '"id"');
    session.project.replace('shop.py', 'TAX = 1', 'TAX = 2');
    await session.resolve(stop, 'restartTest');
    assert.equal(await session.end(), 0);
    assert.deepEqual(session.outcomes, allPass);
    assert.deepEqual(resultOrder(session), ['test_a', 'test_b', 'test_c']);
    const python = (...tests: string[]) => ['shared up', ...tests.flatMap(once), 'shared down'];
    assert.deepEqual(steps(session), [...python('a', 'b'), ...python('b', 'c')]);
    assert.match(session.output, /starts a new Python\. shop\.py:\d+: The constant `TAX` changed/);
    assert.equal(session.bodies('assertpoint/environment').length, 1);
  });
}

const places: Record<string, string> = {
  'the test itself': 'def test_a():\n    found = {"id": 1}["pk"]\n    assert found',
  'an import': 'found = {"id": 1}["pk"]\n\ndef test_a(): pass',
  'a fixture': '@pytest.fixture\ndef f():\n    return {"id": 1}["pk"]\n\ndef test_a(f): pass',
  'a wide fixture':
    '@pytest.fixture(scope="session")\ndef f():\n    return {"id": 1}["pk"]\n\ndef test_a(f): pass',
  'a teardown': '@pytest.fixture\ndef f():\n    yield\n    {"id": 1}["pk"]\n\ndef test_a(f): pass',
  'a thread':
    'def work():\n    {"id": 1}["pk"]\n\ndef test_a():\n    t = Thread(target=work)\n    t.start()\n    t.join()',
  'a post-mortem': 'test_a = lambda: {"id": 1}["pk"]',
  'a class fixture':
    'class TestIt(unittest.TestCase):\n    @classmethod\n    def setUpClass(cls):\n        {"id": 1}["pk"]\n\n    def test_a(self): pass',
};
for (const [place, source] of Object.entries(places)) {
  for (const framework of place === 'a class fixture' ? ['pytest', 'unittest'] : ['pytest'])
    test(`${framework}: a failure in ${place} ends green`, async (t) => {
      const files = { 'test_it.py': `import pytest, unittest\nfrom threading import Thread\n\n${source}` };
      const session = await debug(t, files, { framework });
      const stop = await session.stop();
      session.project.replace('test_it.py', '"pk"', '"id"');
      await session.resolve(stop, 'restartTest');
      assert.equal(await session.end(), 0);
      assert.deepEqual(resultOrder(session), ['test_a']);
      assert.equal(
        session.output.includes('new Python'),
        /import|wide|class|mortem/.test(place),
        session.output,
      );
    });
}

test('with failFast and under xdist, the abandoned attempt does not count', async (t) => {
  const { files } = frameworkProjects.pytest;
  const session = await debug(t, files, { failFast: true, args: ['-p', 'xdist.plugin', '-n', '1'] });
  const stop = await session.stop();
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'restartTest');
  assert.equal(await session.end(), 0);
  assert.deepEqual(resultOrder(session), ['test_a', 'test_b', 'test_c']);
  assert.match(session.output, /3 passed in/);
});

test('when what the old code made is in the way, the second restart takes a new Python', async (t) => {
  const session = await debug(t, {
    'shop.py': buggyShop,
    'test_it.py':
      'import shop\n\nkept = {}\n\ndef test_a():\n    assert kept.setdefault(0, shop.number({"id": 7, "pk": 0})) == 7',
  });
  const stop = await session.stop();
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'restartTest');
  await session.resolve(await session.stop(), 'restartTest');
  assert.equal(await session.end(), 0);
});
