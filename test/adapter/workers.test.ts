// Live pauses in threads and worker processes, and how their exceptions meet the test's own verdict.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { allPythons } from '../../scripts/setup/python.mjs';
import { python, testEnv } from '../support/project';
import { debug, shortName } from '../support/session';

const file = 'test_it.py';

for (const method of ['fork', 'spawn', 'forkserver']) {
  test(`${method}: Skip assert in a worker process, also after a pause in its parent`, async (t) => {
    const session = await debug(t, {
      [file]: `
        import multiprocessing, sys

        def work(queue):
            loaded = "pydevd" in sys.modules
            assert queue is None
            queue.put(loaded)

        def test_it():
            assert "parent" == ""
            context = multiprocessing.get_context("${method}")
            queue = context.Queue()
            worker = context.Process(target=work, args=(queue,), name="packer")
            worker.start()
            print("got", queue.get())
            worker.join()
      `,
    });
    await session.resolve(await session.stop(), 'skip');
    const stop = await session.stop();
    assert.deepEqual(
      [stop.at, stop.failure.live, stop.failure.kind],
      ['assert queue is None', true, 'background'],
    );
    const inParent = method === 'fork' ? ['test_it'] : [];
    assert.deepEqual(
      stop.frames.map(({ name }) => name),
      ['work', ...inParent],
    );
    assert.equal(await session.evaluate(stop, 'loaded'), 'False');
    const { threads } = await session.request('threads');
    assert.deepEqual(
      threads.map(({ name }: { name: string }) => name),
      ['MainThread', `packer (pid ${stop.failure.origin.pid}): MainThread`],
    );
    assert.equal(threads[1].id, stop.threadId);
    await session.evaluate(stop, 'loaded = "changed"');
    await session.resolve(stop, 'skip');

    assert.equal(await session.end(), 1);
    assert.match(session.results.test_it!.remarks.join(), /^2 asserts were skipped/);
    assert.equal(session.results.test_it!.output[0]?.text, 'got changed\n');
  });
}

test('a spawned worker loads most of the runtime only when it fails, whatever is mocked by then', async (t) => {
  const session = await debug(t, {
    [file]: `
      import builtins, json, multiprocessing, os, socket, sys, threading, time

      def refuse(*args, **kwargs):
          raise RuntimeError("mocked")

      def work():
          with threading.Lock():
              loaded = "_assertpoint.describing.exceptions" in sys.modules
          builtins.open = socket.socket = json.dumps = json.JSONEncoder = time.time = os.stat = refuse
          os.environ = None
          assert loaded

      def nothing():
          pass

      def test_it():
          # The first worker compiles this file for those after it.
          for target in (nothing, work):
              worker = multiprocessing.get_context("spawn").Process(target=target)
              worker.start()
              worker.join()
    `,
  });
  const stop = await session.stop();
  assert.deepEqual([stop.at, stop.failure.live], ['assert loaded', true]);
  assert.equal(await session.evaluate(stop, 'loaded'), 'False');
  await session.resolve(stop, 'skip');
  assert.equal(await session.end(), 1);
});

test('failures at the same moment queue, across threads and processes', async (t) => {
  const session = await debug(t, {
    [file]: `
      import multiprocessing, threading

      def work(barrier, name):
          barrier.wait()
          assert name == ""

      def test_it():
          context = multiprocessing.get_context("spawn")
          barrier = context.Barrier(6)
          kinds = [context.Process] * 2 + [threading.Thread] * 4
          workers = [kind(target=work, args=(barrier, str(n))) for n, kind in enumerate(kinds)]
          for worker in workers: worker.start()
          for worker in workers: worker.join()
    `,
  });
  const names = [];
  for (let stop = await session.stopOrEnd(); stop; stop = await session.stopOrEnd()) {
    names.push(await session.evaluate(stop, 'int(name)'));
    // Resume would stand for the other five too.
    await session.resolve(stop, 'skip');
  }
  assert.deepEqual(names.sort(), ['0', '1', '2', '3', '4', '5'], session.transcript);
  assert.equal(session.results.test_it!.failureIds.length, 6);
});

test('a worker’s assertion that the test reads pauses once, and Mark xfail there ends the test xfailed', async (t) => {
  const session = await debug(t, {
    [file]: `
      import concurrent.futures, pytest

      def work():
          assert False

      @pytest.mark.parametrize("n", range(2))
      def test_it(n):
          with concurrent.futures.ProcessPoolExecutor(1) as pool:
              pool.submit(work).result()
    `,
  });
  await session.resolve(await session.stop(), 'resume');
  await session.resolve(await session.stop(), 'xfail');
  await session.end();
  assert.deepEqual(session.outcomes, { 'test_it[0]': 'failed', 'test_it[1]': 'xfailed' });
});

test('when the test fails because of a worker, the worker’s exception comes first, as evidence', async (t) => {
  const session = await debug(t, {
    [file]: `
      import concurrent.futures, ctypes, faulthandler, multiprocessing

      def lose():
          raise KeyError("in the worker")

      def crash():
          faulthandler.disable()
          ctypes.string_at(0)

      def test_exit_code():
          worker = multiprocessing.Process(target=lose)
          worker.start()
          worker.join()
          assert worker.exitcode == 0

      def test_broken_pool():
          with concurrent.futures.ProcessPoolExecutor(1) as pool:
              pool.submit(crash).result()

      def test_time_out():
          with concurrent.futures.ThreadPoolExecutor(1) as pool:
              pool.submit(lose)
          raise TimeoutError
    `,
  });
  assert.equal((await session.runThrough()).length, 3);
  const told = session.failures.map(({ testId, exception, evidence, paused }) =>
    [shortName(testId), exception.type, evidence ? 'evidence' : paused ? 'paused' : 'counted'].join(' '),
  );
  assert.deepEqual(told, [
    'test_exit_code KeyError evidence',
    'test_exit_code AssertionError paused',
    'test_broken_pool ProcessDied evidence',
    'test_broken_pool BrokenProcessPool paused',
    'test_time_out KeyError evidence',
    'test_time_out TimeoutError paused',
    'test_time_out KeyError counted',
  ]);
  assert.match(session.failures[2]!.exception.message, /killed by SIGSEGV/);
});

test('an exception belongs to the test that started the work, also in a shared pool and when it comes late', async (t) => {
  const session = await debug(t, {
    [file]: `
      import concurrent.futures, threading, pytest

      release = threading.Event()

      def late():
          release.wait()
          raise KeyError("late")

      @pytest.fixture(scope="session")
      def pool():
          with concurrent.futures.ProcessPoolExecutor(1) as pool:
              pool.submit(int).result()
              yield pool

      def test_starts_thread(pool):
          global thread
          thread = threading.Thread(target=late)
          thread.start()

      def test_submits(pool):
          concurrent.futures.wait([pool.submit(int, "x")])

      def test_bystander(pool):
          release.set()
          thread.join()
    `,
  });
  assert.deepEqual(
    (await session.runThrough()).map(({ failure }) => shortName(failure.testId)),
    ['test_submits', 'test_starts_thread'],
  );
  assert.deepEqual(
    session.bodies('assertpoint/result').map(({ testId, outcome }) => `${shortName(testId)} ${outcome}`),
    [
      'test_starts_thread passed',
      'test_submits failed',
      'test_starts_thread failed',
      'test_bystander passed',
    ],
  );
});

const threadSource = `
  import threading, pytest
  import application

  def run():
      thread = threading.Thread(target=lambda: 1 / 0)
      thread.start()
      thread.join()

  def test_lost():
      run()

  def test_application_hook():
      application.install_hook()
      run()
      assert application.hooked

  @pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
  def test_ignored():
      run()

  @pytest.mark.filterwarnings("ignore:::another_module")
  def test_other_module_ignored():
      run()

  @pytest.mark.xfail(strict=True)
  def test_marked():
      run()
`;
const application = `
  import threading

  hooked = []

  def install_hook():
      threading.excepthook = lambda arguments: hooked.append(arguments)
`;

for (const [backgroundFailures, outcome, pauses, remarks] of [
  ['fail', 'failed', 3, 1],
  ['warn', 'passed', 0, 1],
  ['ignore', 'passed', 0, 0],
] as const) {
  test(`backgroundFailures: ${backgroundFailures}`, async (t) => {
    const session = await debug(
      t,
      { [file]: threadSource, 'application.py': application },
      { backgroundFailures },
    );
    assert.equal((await session.runThrough()).length, pauses);
    assert.deepEqual(session.outcomes, {
      test_lost: outcome,
      test_application_hook: outcome,
      test_ignored: 'passed',
      test_other_module_ignored: outcome,
      test_marked: backgroundFailures === 'fail' ? 'xfailed' : 'failed',
    });
    assert.equal(session.results.test_lost!.remarks.length, remarks);
  });
}

test('200 threads and 10,000 pool tasks fail with the right counts', async (t) => {
  const source = `
    import concurrent.futures, multiprocessing, threading

    def lose(number):
        raise KeyError(number)

    def test_threads():
        barrier = threading.Barrier(200)
        threads = [threading.Thread(target=lambda: lose(barrier.wait())) for _ in range(200)]
        for thread in threads: thread.start()
        for thread in threads: thread.join()

    def test_pool():
        with multiprocessing.Pool(2) as pool:
            for number in range(10_000): pool.apply_async(lose, (number,))
            pool.close()
            pool.join()
  `;
  const session = await debug(t, { [file]: source }, { args: ['--disable-warnings'] });
  await session.resolve(await session.stop(), 'skipAlways');
  assert.equal((await session.runThrough()).length, 1);
  const { test_threads: threads, test_pool: pool } = session.results;
  assert.deepEqual([threads?.failureIds.length, pool?.failureIds.length], [200, 1000]);
  assert.match(pool!.remarks.join(), /The test did not handle 10000 background exceptions/);
  assert.equal(session.bodies('assertpoint/repeated').at(-1).count, 9001);
});

test('past the thousand that are kept, an exception still counts only if nobody looks at it', async (t) => {
  const source = `
    import concurrent.futures, multiprocessing, os, pytest

    def lose():
        raise KeyError

    @pytest.mark.parametrize("unread", [0, 3])
    def test_it(unread):
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            futures = [pool.submit(lose) for _ in range(1500)]
        for future in futures[: 1500 - unread]: future.exception()

    def test_broken_pool():
        reading, writing = os.pipe()
        context = multiprocessing.get_context("fork")
        with concurrent.futures.ProcessPoolExecutor(1, context) as pool:
            pool.submit(os.read, reading, 1)
            futures = [pool.submit(os._exit, 0) for _ in range(1500)]
            os.write(writing, b"!")
        assert futures[0].exception()
  `;
  const session = await debug(t, { [file]: source });
  await session.end();
  assert.deepEqual(session.outcomes, {
    'test_it[0]': 'passed',
    'test_it[3]': 'failed',
    test_broken_pool: 'passed',
  });
  assert.deepEqual(session.results['test_it[3]']!.remarks, ['Nobody looked at 3 background exceptions.']);
});

test('a Python started by subprocess, of any version, behaves as without Assertpoint', async (t) => {
  const pythons = allPythons().map(({ path }: { path: string }) => path);
  const files = {
    'site/sitecustomize.py': 'import builtins\nbuiltins.customized = True',
    'child.py': `
      import os, sys
      print(customized, os.environ["PYTHONPATH"], sorted(os.environ), sys.path)
      raise KeyError("child")
    `,
    [file]: `
      import subprocess, sys

      def test_it():
          env = {"PYTHONPATH": "site"}
          reporting = [[python, "child.py"] for python in ${JSON.stringify(pythons)}]
          for command in (*reporting, [sys.executable, "-I", "child.py"], ["/usr/bin/env"]):
              child = subprocess.run(command, env=env, capture_output=True, text=True)
              print("child:", (child.returncode, child.stdout, child.stderr))
    `,
  };
  const session = await debug(t, files, { args: ['-s'] });
  assert.equal(await session.end(), 0);
  const plain = spawnSync(python, ['-m', 'pytest', '-s'], {
    cwd: session.project.root,
    env: testEnv,
    encoding: 'utf8',
  });
  assert.deepEqual(session.output.match(/child: .*/g), plain.stdout.match(/child: .*/g));
  assert.match(plain.stdout, /child: \(1, "True site/);
  assert.deepEqual(
    session.failures.map(({ exception, origin }) => [exception.frames[0]?.line, origin.process]),
    pythons.map(() => [3, 'child.py']),
  );
});
