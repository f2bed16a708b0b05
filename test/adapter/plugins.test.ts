// pytest's own features and common plugins, in Run and Debug.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { python, testEnv, type Files } from '../support/project';
import { debug } from '../support/session';

const file = 'test_it.py';
const using = (...plugins: string[]) => plugins.flatMap((plugin) => ['-p', plugin]);

interface Case {
  args?: string[];
  source: string;
  more?: Files;
  /** An expression, and its value at the one pause. That is live, on the line marked `# here`. */
  check: [string, string];
}

const cases: Record<string, Case> = {
  'pytest-asyncio': {
    args: using('pytest_asyncio.plugin'),
    source: `
      import asyncio, pytest

      @pytest.mark.asyncio
      async def test_green():
          with pytest.raises(KeyError):
              raise KeyError

      @pytest.mark.asyncio
      async def test_red():
          await asyncio.sleep(0)
          assert False  # here
    `,
    check: ['asyncio.get_running_loop().is_running()', 'True'],
  },
  anyio: {
    args: using('anyio.pytest_plugin'),
    source: `
      import anyio, pytest

      pytestmark = pytest.mark.anyio

      @pytest.fixture
      def anyio_backend():
          return "asyncio"

      async def test_green():
          with anyio.move_on_after(0):
              await anyio.sleep_forever()

      async def test_red():
          with anyio.fail_after(600):
              assert False  # here
    `,
    check: ['type(anyio.get_current_task()).__name__.endswith("TaskInfo")', 'True'],
  },
  'pytest-mock': {
    args: using('pytest_mock'),
    source: `
      import os

      def test_green(mocker):
          mocker.patch("os.getcwd")()
          os.getcwd.assert_called_once()

      def test_red(mocker):
          mocker.patch("os.getcwd")(1)
          os.getcwd.assert_called_with(2)  # here
    `,
    check: ['os.getcwd.call_count', '1'],
  },
  'numpy.testing': {
    source: `
      import numpy

      def test_green():
          numpy.testing.assert_raises(AssertionError, test_red)

      def test_red():
          numpy.testing.assert_allclose([1.0], [2.0])  # here
    `,
    check: ['type(_exc).__name__', "'AssertionError'"],
  },
  Hypothesis: {
    source: `
      from hypothesis import assume, given, settings, strategies

      @settings(database=None, derandomize=True)
      @given(strategies.integers())
      def test_green(number):
          assume(number > 0)

      @settings(database=None, derandomize=True)
      @given(strategies.integers())
      def test_red(number):
          assert number < 100  # here
    `,
    check: ['number', '100'],
  },
  pyfakefs: {
    args: using('pyfakefs.pytest_plugin'),
    source: `
      import os, pytest

      def test_green(fs):
          with pytest.raises(FileNotFoundError):
              open(__file__)

      def test_red(fs):
          fs.create_file("/fake/file")
          assert os.listdir("/fake") == []  # here
    `,
    check: ['os.path.exists("/fake/file"), os.path.exists(__file__)', '(True, False)'],
  },
  freezegun: {
    source: `
      import datetime, freezegun, time

      @freezegun.freeze_time("2001-02-03")
      def test_red():
          assert time.time() == 0  # here

      def test_green():
          assert datetime.date.today().year > 2001
    `,
    check: ['datetime.date.today().year', '2001'],
  },
  gevent: {
    more: { 'conftest.py': 'from gevent import monkey\nmonkey.patch_all()' },
    source: `
      import gevent

      def test_red():
          answer = gevent.spawn(int, "42").get()
          assert answer == 0  # here

      def test_green():
          assert gevent.spawn(gevent.sleep, 0).get() is None
    `,
    check: ['answer', '42'],
  },
  'pytest-django': {
    args: [...using('pytest_django.plugin'), '--ds=settings'],
    more: {
      'settings.py': `
        DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}
        INSTALLED_APPS = ["django.contrib.contenttypes", "django.contrib.auth"]
      `,
    },
    source: `
      import pytest
      from django.contrib.auth.models import Group

      @pytest.mark.django_db
      def test_red():
          Group.objects.create(name="staff")
          assert not Group.objects.exists()  # here

      @pytest.mark.django_db
      def test_green():
          assert not Group.objects.exists()
    `,
    check: ['Group.objects.get().name', "'staff'"],
  },
  'pytest-rerunfailures': {
    args: using('pytest_rerunfailures'),
    source: `
      import pytest

      attempts = {"green": 0, "red": 0}

      @pytest.mark.flaky(reruns=2)
      def test_green():
          attempts["green"] += 1
          assert attempts["green"] == 2

      @pytest.mark.flaky(reruns=2)
      def test_red():
          attempts["red"] += 1
          assert False  # here
    `,
    check: ['attempts["red"]', '3'],
  },
};

for (const [name, { args = [], source, more, check }] of Object.entries(cases)) {
  test(name, async (t) => {
    const files = { [file]: source, ...more };
    const [session, run] = await Promise.all([
      debug(t, files, { args }),
      debug(t, files, { args, noDebug: true }),
    ]);
    const stop = await session.stop();
    assert.deepEqual([stop.at.endsWith('# here'), stop.failure.live], [true, true], stop.at);
    assert.equal(stop.failure.statement?.source, stop.at);
    assert.equal(await session.evaluate(stop, check[0]), check[1]);
    await session.resolve(stop, 'resume');
    for (const each of [session, run]) {
      assert.equal(await each.end(), 1);
      const verdicts = Object.entries(each.outcomes).map(
        ([id, outcome]) => `${id.replace(/\[.*/, '')} ${outcome}`,
      );
      assert.deepEqual(verdicts.sort(), ['test_green passed', 'test_red failed']);
    }
  });
}

test('capsys and capfd keep working across a pause', async (t) => {
  const source = `
    import pytest

    @pytest.mark.parametrize("fixture", ["capsys", "capfd"])
    def test_it(fixture, request):
        capture = request.getfixturevalue(fixture)
        print("before")
        assert False
        print("after")
        assert tuple(capture.readouterr()) == ("before\\nafter\\n", "")
  `;
  const session = await debug(t, { [file]: source }, { skippedAssertOutcome: 'passed' });
  for (let count = 0; count < 2; count++) {
    const stop = await session.stop();
    await session.evaluate(stop, 'print("console")');
    await session.resolve(stop, 'skip');
  }
  assert.equal(await session.end(), 0);
});

test('each subtest of the subtests fixture is listed, and one that fails pauses and fails its test', async (t) => {
  const source = `
    def test_it(subtests):
        for n in range(3):
            with subtests.test(n=n):
                assert n != 1
  `;
  // From pytest 9 on, the fixture is its own.
  const hasPlugin = spawnSync(python, ['-c', 'import pytest_subtests']).status === 0;
  const session = await debug(
    t,
    { [file]: source },
    { args: hasPlugin ? using('pytest_subtests.plugin') : [] },
  );
  const stops = await session.runThrough();
  assert.deepEqual(
    stops.map(({ at, failure }) => [at, failure.live]),
    [['assert n != 1', true]],
  );
  const { outcome, subtests } = session.results.test_it!;
  assert.equal(outcome, 'failed');
  assert.deepEqual(
    subtests.map((each) => `${each.label} ${each.outcome}`),
    ['(n=0) passed', '(n=1) failed', '(n=2) passed'],
  );
});

test('a failure shows what the test has printed and logged so far', async (t) => {
  const source =
    'import logging\ndef test_it():\n    print("said")\n    logging.error("logged")\n    assert False';
  const session = await debug(t, { [file]: source });
  const stop = await session.stop();
  assert.deepEqual(
    stop.failure.output.map(({ name, text }) => `${name}: ${text.trim().split(' ').at(-1)}`),
    ['stdout call: said', 'log call: logged'],
  );
  await session.resolve(stop, 'resume');
  await session.end();
  assert.equal(session.results.test_it!.output[0]!.text, 'said\n');
});

test('doctests pause post-mortem at their example', async (t) => {
  const source =
    'def double(n):\n    """\n    >>> double(1)\n    2\n    >>> double(2)\n    5\n    """\n    return n * 2';
  const session = await debug(t, { 'shop.py': source }, { args: ['--doctest-modules'] });
  const [stop, ...more] = await session.runThrough();
  assert.deepEqual([stop?.at, stop?.failure.kind, more], ['>>> double(2)', 'assertion', []]);
  assert.deepEqual([stop?.failure.comparison?.left, stop?.failure.comparison?.right], ["'4\\n'", "'5\\n'"]);
  assert.deepEqual(session.outcomes, { 'shop.double': 'failed' });
});

for (const method of ['signal', 'thread']) {
  test(`pytest-timeout by ${method} does not fire in a pause, and still does in a later test`, async (t) => {
    const source = `
      import threading, pytest

      @pytest.mark.timeout(3)
      def test_paused():
          assert False

      @pytest.mark.timeout(0.2)
      def test_hangs():
          threading.Event().wait()
    `;
    const args = [...using('pytest_timeout'), `--timeout-method=${method}`];
    const session = await debug(t, { [file]: source }, { args, skippedAssertOutcome: 'passed' });
    const stop = await session.stop();
    // Latches on the timer itself having run out.
    const timers = '[each for each in threading.enumerate() if isinstance(each, threading.Timer)]';
    const running = `__import__("signal").getitimer(0)[0] or any(not t.finished.wait(t.interval) and False for t in ${timers})`;
    while (!/^(False|0\.0)$/.test(await session.evaluate(stop, running)));
    await session.resolve(stop, 'skip');
    await session.runThrough();
    assert.deepEqual(session.outcomes, {
      test_paused: 'passed',
      test_hangs: method === 'signal' ? 'failed' : 'errored',
    });
  });
}

const covered = {
  'shop.py': `
    def price(member):
        if member:
            return 1
        return 2

    def after_pause():
        return 3

    def unused():
        return 4
  `,
  [file]: `
    import shop

    def test_red():
        assert shop.price(True) == 0

    def test_green():
        assert shop.after_pause()
  `,
};

test('pytest-cov hides no pause, and measures the same as in a plain run', async (t) => {
  const args = [...using('pytest_cov.plugin'), '--cov=.', '--cov-branch', '--cov-report=term-missing'];
  const session = await debug(t, covered, { args });
  assert.equal((await session.runThrough()).length, 1);
  const plain = spawnSync(python, ['-m', 'pytest', ...args], {
    cwd: session.project.root,
    env: testEnv,
    encoding: 'utf8',
  });
  const rows = (text: string) => text.match(/^(shop|test_it)\.py +\d.*/gm);
  assert.deepEqual(rows(session.output), rows(plain.stdout));
  assert.match(plain.stdout, /shop\.py .* 4, 10$/m);

  const traced = await debug(t, covered, { args }, (client) =>
    client.setBreakpoints('shop.py', { at: 'return 3' }),
  );
  assert.deepEqual(
    (await traced.runThrough()).map(({ body }) => body.reason),
    ['exception', 'breakpoint'],
  );
});

for (const attributes of [
  {},
  { workers: 2, args: using('xdist.plugin') },
  { args: [...using('pytest_cov.plugin'), '--cov'] },
]) {
  test(`coverage, with ${JSON.stringify(attributes)}`, async (t) => {
    const session = await debug(t, covered, { ...attributes, coverage: true, noDebug: true });
    assert.equal(await session.end(), 1);
    const shop = session
      .bodies('assertpoint/coverage')
      .find(({ path }) => path === session.project.path('shop.py'));
    assert.deepEqual(
      [shop.executed, shop.missing],
      [
        [1, 2, 3, 6, 7, 9],
        [4, 10],
      ],
    );
    assert.deepEqual(
      shop.branches.map(({ to, taken }: { to: number; taken: boolean }) => `${to} ${taken}`).sort(),
      ['3 true', '4 false'],
    );
    assert.deepEqual(
      readdirSync(session.project.root).filter((name) => name.startsWith('.coverage')),
      [],
    );
  });
}
