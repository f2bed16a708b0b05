// The spare Python: used for Restart, and never out of date.
import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Project, python, type Files } from '../support/project';
import { Session } from '../support/session';
import { WatchedEnvironment } from '../support/spares';

const files = {
  'shop.py': 'PRICE = 1',
  'test_it.py': `
    import gc, importlib.util, os, sys, threading
    import shop

    def test_it():
        state = (sys.stdin.__class__.__name__, os.read(0, 1), sys.path, dict(os.environ), gc.isenabled(), len(threading.enumerate()))
        modules = sorted(name for name in sys.modules if not name.startswith("_assertpoint"))
        assert False
  `,
};

/** Pauses, and waits for the spare. `restart` then tells whether that was used. */
async function pauseWithSpare(t: TestContext, more: Files = {}, attributes: object = {}) {
  const [project, environment] = [new Project({ ...files, ...more }), new WatchedEnvironment()];
  const launch = {
    python: environment.python,
    cwd: project.root,
    keepWarm: true,
    args: ['-s'],
    ...attributes,
  };
  const session = await new Session(t, project).launch(launch);
  let stop = await session.stop();
  let spare = await environment.nextSpare();
  const evaluate = (expression: string) => session.evaluate(stop, expression);
  const restart = async (changes: object = {}) => {
    await session.request('restart', { arguments: { ...launch, ...changes } });
    stop = await session.stop();
    const wasUsed = Number(await evaluate('__import__("os").getpid()')) === spare;
    if (!('python' in changes || 'keepWarm' in changes)) spare = await environment.nextSpare();
    return wasUsed;
  };
  return { project, environment, session, evaluate, restart };
}

test('Restart takes a spare each time, in which the test sees what it sees in a cold run', async (t) => {
  const { project, evaluate, restart } = await pauseWithSpare(t);
  const view = () => evaluate('repr((state, modules))');
  // Once the caches are warm, which saves imports.
  await restart({ env: { ONCE: '1' } });
  assert.equal(await restart(), false);
  const cold = await view();
  project.write('shop.py', 'PRICE = 22');
  assert.equal(await restart(), true);
  assert.deepEqual([await view(), await evaluate('shop.PRICE')], [cold, '22']);
});

test('a new package, variable, setting or interpreter is never missed', async (t) => {
  const { project, environment, evaluate, restart } = await pauseWithSpare(t);
  environment.install('later.pth', 'import os; os.environ["INSTALLED"] = "yes"');
  assert.deepEqual([await restart(), await evaluate('os.environ["INSTALLED"]')], [false, "'yes'"]);
  project.write('.env', 'STAGE=test');
  assert.deepEqual([await restart(), await evaluate('os.environ["STAGE"]')], [false, "'test'"]);
  assert.deepEqual(
    [await restart({ env: { STAGE: 'own' } }), await evaluate('os.environ["STAGE"]')],
    [false, "'own'"],
  );
  assert.deepEqual([await restart({ python }), await evaluate('sys.executable')], [false, `'${python}'`]);
});

test('a module of the project that takes the place of one that the spare has imported is used', async (t) => {
  const { project, evaluate, restart } = await pauseWithSpare(t);
  project.write('iniconfig.py', 'IniConfig = ParseError = SectionWrapper = None\nOWN = True');
  await restart({ keepWarm: true });
  assert.equal(await evaluate('__import__("iniconfig").OWN'), 'True');
});

test('a spare that has imported another runner is not used, and keepWarm: false takes none', async (t) => {
  const cases =
    'import sys, unittest\nclass Case(unittest.TestCase):\n    def test_it(self):\n        self.fail()';
  const { evaluate, restart } = await pauseWithSpare(
    t,
    { 'test_it.py': cases },
    { framework: 'pytest', args: [] },
  );
  assert.deepEqual(
    [await restart({ framework: 'unittest' }), await evaluate('"pytest" in sys.modules')],
    [false, 'False'],
  );
  assert.equal(await restart({ framework: 'unittest' }), true);
  assert.equal(await restart({ framework: 'unittest', keepWarm: false }), false);
});

test('a spare stops at a breakpoint in a thread, forks, and measures coverage', async (t) => {
  const source = `
    import multiprocessing, os, threading

    def work():
        marker = 1

    def fail():
        assert False

    def test_it():
        assert False
        for worker in (threading.Thread(target=work), multiprocessing.get_context("fork").Process(target=fail)):
            worker.start()
            worker.join()
  `;
  const { session, project, restart } = await pauseWithSpare(t, { 'test_it.py': source });
  await session.setBreakpoints('test_it.py', { at: 'marker = 1' });
  const skip = () =>
    session.request('assertpoint/resolve', { failureId: session.failures.at(-1)!.id, action: 'skip' });
  assert.equal(await restart(), true);
  await skip();
  const inThread = await session.stop();
  await session.request('continue', { threadId: inThread.threadId });
  assert.deepEqual(
    [inThread, await session.stop()].map(({ frames }) => frames[0]!.name),
    ['work', 'fail'],
  );

  await session.setBreakpoints('test_it.py');
  assert.equal(await restart({ coverage: true }), true);
  await session.request('assertpoint/resolve', { failureId: session.failures.at(-1)!.id, action: 'resume' });
  await session.end();
  const measured = session
    .bodies('assertpoint/coverage')
    .find(({ path }) => path === project.path('test_it.py'));
  assert.deepEqual(measured.executed, [1, 3, 6, 9, 10]);
});

test('under gevent, which patches what the spare has imported, the pause and the verdicts are as ever', async (t) => {
  const { session, restart } = await pauseWithSpare(t, {
    'conftest.py': 'from gevent import monkey\nmonkey.patch_all()',
    'test_it.py': `
      import os, threading, gevent

      def test_green():
          order = []
          thread = threading.Thread(target=order.append, args=(1,))
          thread.start()
          thread.join()
          assert gevent.spawn(len, order).get() == 1

      def test_red():
          assert gevent.spawn(int).get() == 1
    `,
  });
  assert.equal(await restart(), true);
  const failure = session.failures.at(-1)!;
  assert.equal(failure.statement!.source, 'assert gevent.spawn(int).get() == 1');
  await session.request('assertpoint/resolve', { failureId: failure.id, action: 'resume' });
  await session.end();
  assert.deepEqual(session.outcomes, { test_green: 'passed', test_red: 'failed' });
});
