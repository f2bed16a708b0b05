import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { item, nextPause, project, start } from './support/testing';
import { append, eventually, open, pressUntil, read, tidy, write } from './support/workspace';

afterEach(tidy);

/** Runs a command that asks for a reason, and accepts the one that it suggests. */
async function withSuggestedReason(command: string, argument?: unknown): Promise<void> {
  let done = false;
  void vscode.commands.executeCommand(command, argument).then(() => (done = true));
  await pressUntil('workbench.action.acceptSelectedQuickOpenItem', () => assert.ok(done));
}

test('the markers of a run are written when it is stopped, as one edit that Undo takes back', async () => {
  await project(
    {
      'test_marks.py':
        'def test_a():\n    assert 1 == 2\n\ndef test_b():\n    raise KeyError\n\ndef test_c():\n    assert False',
    },
    'test_a',
  );
  const original = read('test_marks.py');
  let pause = nextPause();
  const finished = start('debugProfile', ['test_marks.py']);
  for (let marked = 0; marked < 2; marked++) {
    await pause;
    pause = nextPause();
    await withSuggestedReason('assertpoint.xfail');
  }
  await pause;
  const { document } = await open('test_marks.py');
  assert.equal(document.getText(), original);

  await vscode.commands.executeCommand('workbench.action.debug.stop');
  assert.equal((await finished).verdicts.test_a, 'skipped');
  await eventually(() => assert.notEqual(read('test_marks.py'), original));
  assert.deepEqual(
    read('test_marks.py')
      .split('\n')
      .filter((line) => /pytest|reason|^\)/.test(line)),
    [
      'import pytest',
      '@pytest.mark.xfail(',
      '    reason="AssertionError: assert 1 == 2", raises=AssertionError, strict=True',
      ')',
      '@pytest.mark.xfail(reason="KeyError", raises=KeyError, strict=True)',
    ],
  );
  await open('test_marks.py');
  await vscode.commands.executeCommand('undo');
  await eventually(() => assert.equal(document.getText(), original));
});

test('a failed case is marked from the Testing view, and unmarked when it passes', async () => {
  await project(
    {
      // Remove xfail leaves a wrapped list wrapped, as a formatter does.
      'ruff.toml': 'line-length = 200',
      'limit.py': 'most = 1',
      'test_cases.py': `
        import pytest, limit

        @pytest.mark.parametrize("n", [1, 2])
        def test_fits(n):
            assert n <= limit.most`,
    },
    'test_fits[2]',
  );
  const original = read('test_cases.py');
  const failed = await start('runProfile', ['test_fits']);
  assert.equal(failed.messages['test_fits[2]']?.[0]?.contextValue, 'assertpoint.markable');
  await withSuggestedReason('assertpoint.markTestXfail', item('test_fits[2]'));
  assert.match(read('test_cases.py'), /\[\s*1,\s*pytest\.param\(\s*2,\s*marks=pytest\.mark\.xfail\(/);

  write({ 'limit.py': 'most = 200' });
  const [message] = (await start('runProfile', ['test_fits'])).messages['test_fits[2]'] ?? [];
  assert.equal(message?.contextValue, 'assertpoint.xpassed');
  await vscode.commands.executeCommand('assertpoint.removeTestXfail', {
    test: item('test_fits[2]'),
    message,
  });
  assert.equal(read('test_cases.py'), original);
});

test('a marker that would reach further cases asks first, and leaves unsaved edits unsaved', async () => {
  await project(
    {
      'test_computed.py':
        'import pytest\n\n@pytest.mark.parametrize("n", range(2))\ndef test_zero(n):\n    assert n == 0',
    },
    'test_zero[1]',
  );
  const original = read('test_computed.py');
  await start('runProfile', ['test_zero[1]']);
  const editor = await open('test_computed.py');
  await append(editor, '# unsaved\n');

  await withSuggestedReason('assertpoint.markTestXfail', item('test_zero[1]'));
  assert.doesNotMatch(editor.document.getText(), /xfail/);
  await pressUntil('notification.acceptPrimaryAction', () =>
    assert.match(editor.document.getText(), /xfail[^]*# unsaved/),
  );
  assert.equal(read('test_computed.py'), original);
});
