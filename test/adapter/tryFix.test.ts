// Try the fix: the cheapest way that runs the saved files, and the next one if that falls short.
import assert from 'node:assert/strict';
import { rmSync, statSync, utimesSync } from 'node:fs';
import { test } from 'node:test';
import type { RunEvents } from '../../src/protocol/dap';
import { buggyShop, frameworkProjects, swapsAreKnownSafe } from '../support/editing';
import { debug, type Session } from '../support/session';

const allPass = { test_a: 'passed', test_b: 'passed', test_c: 'passed' };
const newPythons = (session: Session) => session.output.match(/starts a new Python/g)?.length ?? 0;
const count = (session: Session, step: string) =>
  session.project
    .read('log')
    .split(/\r?\n/)
    .filter((line) => line === step).length;

for (const [name, { files, attributes }] of Object.entries(frameworkProjects)) {
  test(`${name}: a fix of a function is retried, though the tests write into the project`, async (t) => {
    const session = await debug(t, { ...files, log: 'from an earlier run' }, attributes);
    const stop = await session.stop();
    session.project.replace('shop.py', '"pk"', '"id"');
    await session.resolve(stop, 'tryFix');
    assert.equal(await session.end(), 0);
    assert.deepEqual(session.outcomes, allPass);
    assert.deepEqual(
      Object.values(session.results).map(({ afterEdit }) => afterEdit),
      [undefined, true, true],
    );
    assert.equal(count(session, 'b'), swapsAreKnownSafe ? 1 : 2, session.output);
    assert.match(session.output, /test_b passes now/);
    assert.equal(session.bodies('assertpoint/resolved')[0].action, 'tryFix');
  });
}

const remembered = {
  'shop.py': 'SEEN = {}\n\ndef width(text):\n    return SEEN.setdefault(text, len(text) + 1)',
  'test_it.py': 'import shop\n\ndef test_a():\n    width = shop.width("ab")\n    assert width == 2',
};

test('a test that fails as before goes on to Restart test and to a new Python, with no pause', async (t) => {
  const session = await debug(t, remembered);
  const stop = await session.stop();
  session.project.replace('shop.py', ' + 1', '');
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
  assert.deepEqual([newPythons(session), session.failures.length], [1, 1]);
  assert.deepEqual(
    session.bodies('assertpoint/result').map(({ outcome }) => outcome),
    ['passed'],
  );
});

test('a wrong fix pauses again, a syntax error is refused, and all attempts are one failure', async (t) => {
  const session = await debug(t, {
    'shop.py': 'def total():\n    return 1',
    'test_it.py': 'import shop\n\ndef test_a():\n    assert shop.total() == 9',
  });
  let stop = await session.stop();
  session.project.replace('shop.py', '1', '2 +');
  await assert.rejects(session.resolve(stop, 'tryFix'), /shop\.py:2: .*syntax error/);
  session.project.replace('shop.py', '2 +', '2');
  await session.resolve(stop, 'tryFix');
  stop = await session.stop();
  assert.match(stop.failure.exception.message, /assert 2 == 9/);
  assert.equal(newPythons(session), swapsAreKnownSafe ? 0 : 1);
  await session.resolve(stop, 'retry');
  stop = await session.stop();
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
  const failures = session.bodies<RunEvents['assertpoint/failure']>('assertpoint/failure');
  assert.deepEqual(
    failures.map(({ repeats }) => repeats),
    [undefined, failures[0]!.id, failures[1]!.id],
  );
  assert.deepEqual(session.results.test_a!.failureIds, [stop.failure.id]);
});

const page = {
  'hello.html': 'Helo',
  'app.py': 'from pathlib import Path\n\nPAGE = Path("hello.html").read_text()',
  'test_it.py': 'import app\n\ndef test_a():\n    assert app.PAGE == "Hello\\n"',
};

test('Retry names a changed template, and Try the fix runs it in a new Python', async (t) => {
  const session = await debug(t, page);
  const stop = await session.stop();
  session.project.replace('hello.html', 'Helo', 'Hello');
  await assert.rejects(session.resolve(stop, 'retry'), /hello\.html:1: The file was changed.*Try the fix/);
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
  assert.deepEqual([newPythons(session), session.results.test_a!.afterEdit], [1, true]);
});

test('Retry names new tests, config and deleted data, but not an undone edit or a new data file', async (t) => {
  const session = await debug(t, {
    'data.json': '[]',
    'test_it.py': 'import os\n\ndef test_a():\n    assert os.path.exists("ready")',
  });
  const { project } = session;
  const stop = await session.stop();
  for (const file of ['conftest.py', 'more/test_new.py', 'pytest.ini']) {
    project.write(file, '# new');
    await assert.rejects(session.resolve(stop, 'retry'), /was created after the runner had collected/, file);
    rmSync(project.path(file));
  }
  rmSync(project.path('data.json'));
  await assert.rejects(session.resolve(stop, 'retry'), /data\.json:1: The file was deleted/);
  project.write('data.json', '[]');
  for (const file of ['ready', '.git/index', '.test_it.py.swp']) project.write(file, 'x');
  await session.resolve(stop, 'retry');
  assert.equal(await session.end(), 0);
});

test('a new Python does not take old bytecode for an edit of the same size and second', async (t) => {
  const session = await debug(
    t,
    { 'shop.py': 'TAX = 1', 'test_it.py': 'import shop\n\ndef test_a():\n    assert shop.TAX == 2' },
    { env: { PYTHONDONTWRITEBYTECODE: null } },
  );
  const stop = await session.stop();
  const { mtime } = statSync(session.project.path('shop.py'));
  session.project.replace('shop.py', '1', '2');
  utimesSync(session.project.path('shop.py'), mtime, mtime);
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
});

test('it mends a failed import, and runs the saved files without applyEdits too', async (t) => {
  const files = {
    'shop.py': `${buggyShop}\n  number({"id": 1})`,
    'test_it.py': 'import shop\n\ndef test_a(): pass',
  };
  const session = await debug(t, files, { applyEdits: false });
  const stop = await session.stop();
  session.project.replace('shop.py', '"pk"', '"id"');
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.outcomes, { test_a: 'passed' });
});

test('xdist: a fix that needs a new Python serves every worker', async (t) => {
  const tests = `${remembered['test_it.py']}\n\ndef test_b():\n    assert shop.width("abc") == 3`;
  const args = ['-p', 'xdist.plugin', '-n', '2'];
  const session = await debug(t, { ...remembered, 'test_it.py': tests }, { args });
  const stop = await session.stop();
  session.project.replace('shop.py', ' + 1)', ')\n\nLIMIT = 1');
  session.project.replace('shop.py', '{}', 'dict()');
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.outcomes, { test_a: 'passed', test_b: 'passed' });
});

test("an edit of a library is named as a library's, and runs in a new Python", async (t) => {
  const files = {
    'lib/site-packages/rates.py': 'def rate():\n    return 1',
    'test_it.py': 'import rates\n\ndef test_a():\n    assert rates.rate() == 22',
  };
  const session = await debug(t, files, { args: ['-o', 'pythonpath=lib/site-packages'] });
  const stop = await session.stop();
  session.project.replace('lib/site-packages/rates.py', '1', '22');
  await assert.rejects(session.resolve(stop, 'retry'), /rates\.py:1: .*library/);
  await session.resolve(stop, 'tryFix');
  assert.equal(await session.end(), 0);
});
