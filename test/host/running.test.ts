import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { item, next, outline, project, recorded, start, textsOf } from './support/testing';
import { configure, eventually, tidy, write } from './support/workspace';

afterEach(tidy);

test('each verdict arrives with its reason, and a failure with its line, diff, frames and output', async () => {
  await project(
    {
      'test_verdicts.py': `
        import pytest

        def check(total):
            assert total == 3

        def test_fails():
            print("**counting**")
            check(2)

        def test_passes(): pass

        def test_hidden(): assert False

        @pytest.fixture
        def leaky():
            yield
            raise OSError("still open")

        def test_teardown(leaky): pass

        @pytest.mark.skip(reason="no network")
        def test_skipped(): pass

        @pytest.mark.xfail(reason="rounding")
        def test_xfailed(): assert False`,
    },
    'test_fails',
  );
  const { verdicts, messages, output } = await start('runProfile', ['test_verdicts.py'], {
    exclude: ['test_hidden'],
  });
  assert.deepEqual(verdicts, {
    test_fails: 'failed',
    test_passes: 'passed',
    test_teardown: 'errored',
    test_skipped: 'skipped',
    test_xfailed: 'skipped',
  });
  const [message] = messages.test_fails!;
  assert.deepEqual(textsOf(messages.test_fails), ['AssertionError: assert 2 == 3']);
  assert.deepEqual([message?.actualOutput, message?.expectedOutput], ['2', '3']);
  assert.equal(message?.location?.range.start.line, 3);
  assert.deepEqual(
    message.stackTrace?.map(({ label, position }) => [label, position?.line]),
    [
      ['check', 3],
      ['test_fails', 7],
    ],
  );
  assert.match(output.test_fails!, /\*\*counting\*\*\r\n/);
  assert.deepEqual(textsOf(messages.test_teardown), ['OSError: still open (in teardown)']);
  assert.equal(item('test_skipped').description, 'skipped: no network');
  assert.equal(item('test_xfailed').description, 'xfailed: rounding');
});

test('subtests are listed, a failed class fixture sits on its file, and an unknown test joins the tree', async () => {
  await configure({ framework: 'unittest' });
  await project(
    {
      'test_units.py': `
        import os, unittest

        class Numbers(unittest.TestCase):
            def test_even(self):
                for n in (2, 3):
                    with self.subTest(n=n):
                        self.assertEqual(n % 2, 0)

        setattr(Numbers, f"test_{os.getpid()}", lambda self: None)

        class Server(unittest.TestCase):
            @classmethod
            def setUpClass(cls):
                raise OSError("no port")

            def test_ping(self): pass`,
    },
    'test_even',
  );
  const before = outline(item('Numbers'));
  const { verdicts, messages } = await start('runProfile', ['test_units.py']);
  assert.equal(verdicts.test_even, 'failed');
  assert.deepEqual(
    outline(item('test_even')).map((label) => verdicts[label]),
    ['passed', 'failed'],
  );
  assert.match(textsOf(Object.values(messages).flat()).join(), /OSError: no port/);
  const joined = Object.keys(verdicts).filter((label) => /^test_\d+$/.test(label) && !before.includes(label));
  assert.equal(joined.length, 1);
});

test('thread exceptions are messages on their test, also when they come late', async () => {
  await project(
    {
      'test_threads.py': `
        import logging, threading
        go, late = threading.Event(), []

        def work():
            raise KeyError("sku")

        def test_workers():
            try:
                1 / 0
            except ZeroDivisionError:
                logging.exception("ignored")
            for _ in range(3):
                thread = threading.Thread(target=work, name="picker")
                thread.start()
                thread.join()

        def test_starts():
            late.append(threading.Thread(target=lambda: go.wait() and work(), name="late"))
            late[0].start()

        def test_next():
            go.set()
            late[0].join()`,
    },
    'test_workers',
  );
  const { verdicts, messages } = await start('runProfile', ['test_threads.py']);
  assert.deepEqual(verdicts, { test_workers: 'failed', test_starts: 'failed', test_next: 'passed' });
  const headlines = (label: string) => textsOf(messages[label]).map((text) => text.split('\n')[0]);
  assert.deepEqual(headlines('test_workers'), [
    "KeyError: 'sku' (in thread picker, 3 times)",
    'ZeroDivisionError: division by zero (logged, evidence only)',
  ]);
  assert.deepEqual(headlines('test_starts'), ["KeyError: 'sku' (in thread late)"]);
});

test('a case whose id holds NUL, a newline or a variable runs and debugs by itself', async () => {
  await project(
    {
      'pytest.ini': '[pytest]\ndisable_test_id_escaping_and_forfeit_all_rights_to_community_support = true',
      'test_ids.py': `
        import pytest
        @pytest.mark.parametrize("text", ["a\\0b\\n\${userHome}", "other"])
        def test_id(text): pass`,
    },
    'test_id[other]',
  );
  const label = 'test_id[a␀b␊${userHome}]';
  assert.deepEqual((await start('runProfile', [label])).verdicts, { [label]: 'passed' });
  assert.deepEqual((await start('debugProfile', [label])).verdicts, { [label]: 'passed' });
});

for (const profile of ['runProfile', 'debugProfile'] as const) {
  test(`cancelling the ${profile} ends it and keeps the results so far`, async () => {
    const file = `test_${profile}.py`;
    await project(
      { [file]: 'import threading\ndef test_first(): pass\ndef test_endless(): threading.Event().wait()' },
      file,
    );
    const cancellation = new vscode.CancellationTokenSource();
    void next('assertpoint/started', ({ test }) => test.names[0] === 'test_endless').then(() =>
      cancellation.cancel(),
    );
    const { verdicts, ended } = await start(profile, [file], { token: cancellation.token });
    assert.equal(verdicts.test_first, 'passed');
    assert.ok(ended);
  });
}

test('the Coverage profile counts the statements and branches of the code under test', async () => {
  await project(
    {
      'fee.py': 'def fee(n):\n    if n:\n        return 1\n    return 0',
      'test_fee.py': 'import fee\ndef test_fee(): fee.fee(1)',
    },
    'test_fee',
  );
  const { coverage } = await start('coverageProfile', ['test_fee']);
  const file = coverage.find(({ uri }) => uri.path.endsWith('/fee.py'));
  assert.deepEqual(
    [file?.statementCoverage, file?.branchCoverage].map((count) => `${count?.covered}/${count?.total}`),
    ['3/4', '1/2'],
  );
});

test('a continuous run runs the watched test again when the code under test changes', async () => {
  await project(
    {
      'price.py': 'total = 1',
      'test_price.py': 'import price\ndef test_watched(): assert price.total == 200\ndef test_not(): pass',
    },
    'test_watched',
  );
  const watching = new vscode.CancellationTokenSource();
  try {
    await start('runProfile', ['test_watched'], { token: watching.token, continuous: true });
    write({ 'price.py': 'total = 200' });
    await eventually(() =>
      assert.deepEqual(
        [recorded.at(-1)?.verdicts, recorded.at(-1)?.ended],
        [{ test_watched: 'passed' }, true],
      ),
    );
  } finally {
    watching.cancel();
  }
});
