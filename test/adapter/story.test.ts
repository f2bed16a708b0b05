// The main job: pause on the failing line with the test alive, then resume, skip the assert or mark it xfail.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, test } from 'node:test';
import { python, testEnv } from '../support/project';
import { debug } from '../support/session';

const suites = {
  pytest: `
    import pytest

    log = []

    @pytest.fixture(autouse=True)
    def resource():
        yield
        log.append("torn down")
        print("log:", log)

    def test_report():
        with open(__file__) as source:
            total = 3
            assert total == 4
            log.append(f"went on with {total}")
            assert [total] == [5]
  `,
  unittest: `
    import unittest

    log = []

    class Report(unittest.TestCase):
        def tearDown(self):
            log.append("torn down")
            print("log:", log)

        def test_report(self):
            with open(__file__) as source:
                total = 3
                self.assertEqual(total, 4)
                log.append(f"went on with {total}")
                self.assertEqual([total], [5])
  `,
};

for (const [framework, source] of Object.entries(suites)) {
  const files = { 'test_report.py': source };
  const printed = (result: { output: { text: string }[] }) => result.output.map(({ text }) => text).join('');

  describe(framework, () => {
    test('pauses on the failing line with the test alive, and Resume fails it', async (t) => {
      const session = await debug(t, files, { framework });
      const stop = await session.stop();

      assert.match(stop.at, /total(, | == )4/);
      assert.equal(stop.body.reason, 'exception');
      assert.deepEqual(
        stop.frames.map((frame) => frame.name),
        ['test_report'],
      );
      assert.equal(await session.evaluate(stop, '(source.closed, log)'), '(False, [])');
      assert.deepEqual(
        Object.keys(await session.locals(stop)).filter((name) => name !== 'self'),
        ['source', 'total'],
      );
      await session.evaluate(stop, 'print("from the console")');
      await session.next('output', ({ output }) => output.includes('from the console'));

      const { kind, live, paused, actions, comparison, exception, statement, origin } = stop.failure;
      assert.deepEqual([kind, live, paused, origin.thread], ['assertion', true, true, 'MainThread']);
      assert.deepEqual(actions, [
        'resume',
        'skip',
        'skipAlways',
        'retry',
        'xfail',
        'skipTest',
        'resumeAlike',
        'restartTest',
        'tryFix',
      ]);
      assert.deepEqual([comparison?.left, comparison?.operator, comparison?.right], ['3', '==', '4']);
      assert.deepEqual([exception.type, exception.frames[0]?.name], ['AssertionError', 'test_report']);
      assert.deepEqual([statement?.source, statement?.values], [stop.at, [{ name: 'total', value: '3' }]]);
      assert.equal(
        (await session.request('exceptionInfo', { threadId: stop.threadId })).exceptionId,
        'AssertionError',
      );

      await session.resolve(stop, 'resume');
      assert.equal(await session.end(), 1);
      const result = session.results.test_report!;
      assert.deepEqual(
        [result.outcome, result.failureIds, result.remarks],
        ['failed', [stop.failure.id], []],
      );
      assert.equal(printed(result), "log: ['torn down']\n");
      assert.doesNotMatch(result.report!, /_assertpoint/);
      assert.deepEqual(
        session.events.slice(-2).map(({ event }) => event),
        ['exited', 'terminated'],
      );
    });

    test('Skip assert goes on to the next failure, with a changed variable', async (t) => {
      const session = await debug(t, files, { framework });
      const first = await session.stop();
      const { scopes } = await session.request('scopes', { frameId: first.frames[0]!.id });
      await session.request('setVariable', {
        variablesReference: scopes[0].variablesReference,
        name: 'total',
        value: '7',
      });
      await session.resolve(first, 'skip');

      const second = await session.stop();
      assert.deepEqual([second.failure.comparison?.left, second.failure.comparison?.right], ['[7]', '[5]']);
      await session.resolve(second, 'skip');

      assert.equal(await session.end(), 1);
      const result = session.results.test_report!;
      assert.equal(result.outcome, 'failed');
      assert.match(
        result.remarks.join(),
        /^2 asserts were skipped: test_report.py:\d+ .*; test_report.py:\d+ /,
      );
      assert.equal(printed(result), "log: ['went on with 7', 'torn down']\n");
      assert.match(session.output, /1 failed|FAILED \(failures=1\)/);
    });

    test('Mark xfail ends it xfailed, and the marker holds in a plain run', async (t) => {
      const session = await debug(t, files, { framework });
      await session.resolve(await session.stop(), 'xfail', 'totals are "off"');

      assert.equal(await session.end(), 0);
      const result = session.results.test_report!;
      assert.deepEqual([result.outcome, result.reason], ['xfailed', 'totals are "off"']);
      assert.equal(printed(result), "log: ['torn down']\n");
      assert.match(
        session.project.read('test_report.py'),
        /@(pytest\.mark\.xfail\(.*raises=AssertionError|unittest\.expectedFailure)/,
      );
      const plain = spawnSync(python, ['-m', framework], {
        cwd: session.project.root,
        encoding: 'utf8',
        env: testEnv,
      });
      assert.match(plain.stdout + plain.stderr, /1 xfailed|OK \(expected failures=1\)/);
    });

    test('a plain run after a debug run behaves as before', async (t) => {
      const session = await debug(t, files, { framework });
      await session.runThrough();
      const written = readdirSync(session.project.root, { recursive: true, encoding: 'utf8' });
      assert.deepEqual(
        written.filter((file) => !file.startsWith('.pytest_cache')),
        ['test_report.py'],
      );

      const plain = spawnSync(python, ['-m', framework], {
        cwd: session.project.root,
        encoding: 'utf8',
        env: testEnv,
      });
      assert.equal(plain.status, 1);
      assert.match(plain.stdout + plain.stderr, /1 failed|FAILED \(failures=1\)/);
    });
  });
}

test('a green run never loads debugpy', async (t) => {
  const session = await debug(t, {
    'test_green.py': `
      import sys, threading, pytest

      def test_green():
          with pytest.raises(ZeroDivisionError):
              1 / 0
          assert not [name for name in sys.modules if "debugpy" in name or "pydev" in name]
          assert sys.gettrace() is None
          assert [thread.name for thread in threading.enumerate()] == ["MainThread"]
    `,
  });
  assert.equal(await session.end(), 0);
  assert.deepEqual(session.outcomes, { test_green: 'passed' });
});

test('resolving twice, or an unknown failure, is refused and changes nothing', async (t) => {
  const session = await debug(t, { 'test_report.py': suites.pytest });
  const first = await session.stop();
  await assert.rejects(
    session.request('assertpoint/resolve', { failureId: 'nope', action: 'skip' }),
    /"nope" is not paused/,
  );
  await assert.rejects(
    session.request('assertpoint/resolve', { failureId: first.failure.id, action: 'jump' }),
    /"resume"\|"skip"/,
  );
  await session.resolve(first, 'skip');
  const second = await session.stop();
  await assert.rejects(session.resolve(first, 'xfail'), /resolved already/);
  await session.resolve(second, 'resume');
  assert.equal(await session.end(), 1);
  assert.deepEqual(session.outcomes, { test_report: 'failed' });
});

test("no frame of the runtime's is in pytest's own report of a fixture or a test", async (t) => {
  const files = {
    'conftest.py': 'import pytest\n@pytest.fixture\ndef broken():\n    raise KeyError("in a fixture")',
    'test_it.py': 'def test_setup(broken): pass\ndef test_call():\n    next(iter(()))',
  };
  const session = await debug(t, files, { args: ['--tb=native'] });
  await session.runThrough();
  const reports = Object.values(session.results).map(({ report }) => report!);
  assert.match(reports[0]!, /KeyError: 'in a fixture'/);
  assert.match(reports[1]!, /StopIteration/);
  assert.doesNotMatch(reports.join(), /_assertpoint/);
});
