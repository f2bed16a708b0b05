// Pythons that are not as we know them: changed inside, or with a zipped standard library.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { zipSync } from 'fflate';
import { askPython } from '../support/machine';
import { Project } from '../support/project';
import { debug, Session } from '../support/session';

const tests = `
  import asyncio, concurrent.futures, multiprocessing.pool, subprocess, sys, threading, unittest

  class Case(unittest.TestCase):
      def test_green(self):
          with concurrent.futures.ThreadPoolExecutor() as executor:
              self.assertRaises(ValueError, executor.submit(int, "x").result)
          with multiprocessing.pool.ThreadPool(1) as pool:
              self.assertRaises(ValueError, pool.apply_async(int, "x").get)
          self.assertRaises(ValueError, asyncio.run, asyncio.to_thread(int, "x"))
          subprocess.run([sys.executable, "-c", "pass"], check=True)

      def test_red(self):
          total = 2
          assert total == 3
`;
const noticesOf = (session: Session) =>
  session.output.match(/(?<=Assertpoint cannot follow ).*(?= in this)/g);

const changes = {
  threading: `
    import threading
    inner = threading.Thread._bootstrap_inner
    del threading.Thread._bootstrap_inner
    threading.Thread._bootstrap = inner
  `,
  // The first hook fits and a later one does not. Half of them would take every exception for unread.
  'concurrent.futures._base': `
    import concurrent.futures, functools
    concurrent.futures.Future.result = functools.partialmethod(concurrent.futures.Future.result)
  `,
  'multiprocessing.pool': `
    from multiprocessing import pool
    del pool.Pool._map_async
  `,
  subprocess: `
    import subprocess
    execute = subprocess.Popen._execute_child
    def _execute_child(self, *everything): return execute(self, *everything)
    subprocess.Popen._execute_child = _execute_child
  `,
};

for (const [subject, change] of Object.entries(changes)) {
  test(`where ${subject} has changed, one notice says so, and verdicts and pauses hold`, async (t) => {
    const files = { 'site/sitecustomize.py': change, 'test_it.py': tests };
    const session = await debug(t, files, { framework: 'unittest', env: { PYTHONPATH: 'site' } });
    const stops = await session.runThrough();
    assert.deepEqual(
      stops.map(({ at }) => at),
      ['assert total == 3'],
    );
    assert.deepEqual(session.outcomes, { test_green: 'passed', test_red: 'failed' });
    assert.deepEqual(noticesOf(session), [subject]);
  });
}

test("a new way to read a future's exception counts as looking at it", async (t) => {
  const files = {
    'site/sitecustomize.py': `
      import concurrent.futures
      def peek(self): return self._exception
      concurrent.futures.Future.peek = peek
    `,
    'test_it.py': `
      import concurrent.futures
      def test_it():
          with concurrent.futures.ThreadPoolExecutor() as executor:
              future = executor.submit(int, "x")
          assert future.peek()
    `,
  };
  assert.equal(await (await debug(t, files, { env: { PYTHONPATH: 'site' } })).end(), 0);
});

test('a test file that an import hook keeps from its guards is named', async (t) => {
  const session = await debug(t, {
    'tests/checks.py': 'def check(): pass',
    'test_it.py': `
      from importlib import machinery, util
      class Checking(machinery.SourceFileLoader): pass
      def test_it():
          spec = util.spec_from_loader("checks", Checking("checks", "tests/checks.py"))
          spec.loader.exec_module(util.module_from_spec(spec))
    `,
  });
  assert.equal(await session.end(), 0);
  assert.match(session.output, /checks\.py has no guards.*Checking imports it/);
});

test('with a zipped standard library, a failure pauses and a thread is followed', async (t) => {
  const library = askPython('os.path.dirname(os.__file__)');
  const sourcesIn = (name: string): string[] => {
    if (name.endsWith('.py')) return [name];
    if (/[.-]|^(test|idlelib|__pycache__)$/.test(path.basename(name))) return [];
    return readdirSync(path.join(library, name), { withFileTypes: true })
      .filter((entry) => !entry.isSymbolicLink() && (entry.isDirectory() || entry.name.endsWith('.py')))
      .flatMap((entry) => sourcesIn(path.join(name, entry.name)));
  };
  const files = sourcesIn('').map((name) => [name, readFileSync(path.join(library, name))] as const);
  const folder = `home/${path.basename(path.dirname(library))}/${path.basename(library)}`;
  const project = new Project({
    [`${folder.replace(/\.(\d+)$/, '$1')}.zip`]: Buffer.from(
      zipSync(Object.fromEntries(files), { level: 0 }),
    ),
    [`${folder}/README`]: '',
    'main.py': `
      import threading
      assert ".zip" in threading.__file__
      thread = threading.Thread(target=lambda: {}["lost"])
      thread.start()
      thread.join()
      total = 2
      assert total == 3
    `,
  });
  symlinkSync(path.join(library, 'lib-dynload'), project.path(`${folder}/lib-dynload`));
  const session = new Session(t, project);
  await session.launch({ program: 'main.py', env: { PYTHONHOME: project.path('home') } });
  const inThread = await session.stop();
  assert.equal(inThread.failure.exception.type, 'KeyError');
  await session.resolve(inThread, 'resume');
  const stop = await session.stop();
  assert.deepEqual([stop.failure.live, await session.evaluate(stop, 'total')], [true, '2']);
  await session.resolve(stop, 'resume');
  assert.equal(await session.end(), 1);
  assert.equal(noticesOf(session), null);
});
