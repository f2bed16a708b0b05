import assert from 'node:assert/strict';
import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import fs from 'node:fs';
import { afterEach, test } from 'node:test';
import * as vscode from 'vscode';
import { assertpoint, item, items, outline, project, start, textsOf } from './support/testing';
import { append, configure, eventually, folder, open, read, tidy, uriOf, write } from './support/workspace';

afterEach(tidy);

test('the tree has directories, files, classes and cases, and a broken file hides nothing else', async () => {
  await project(
    {
      'suite/test_tree.py': `
        import pytest

        class TestCart:
            @pytest.mark.slow
            def test_total(self): pass

        @pytest.mark.parametrize("text", ["a::b", "]"])
        def test_text(text): pass`,
      'suite/test_broken.py': 'def test_broken(:',
    },
    'test_total',
  );
  assert.deepEqual(outline(item('test_tree.py')), [
    'TestCart',
    '  test_total',
    'test_text',
    '  test_text[a::b]',
    '  test_text[]]',
  ]);
  assert.equal(item('test_tree.py').parent, item('suite'));
  assert.equal(item(folder.name).description, 'pytest');
  assert.deepEqual(
    item('test_total').tags.map(({ id }) => id),
    ['slow'],
  );
  assert.equal(item('test_total').range?.start.line, 3);
  assert.match(item('test_broken.py').error as string, /^Line 1: SyntaxError/);

  write({ 'suite/test_broken.py': 'def test_mended(): pass' });
  await eventually(() =>
    assert.deepEqual(
      [outline(item('test_broken.py')), item('test_broken.py').error],
      [['test_mended'], undefined],
    ),
  );

  fs.rmSync(uriOf('suite').fsPath, { recursive: true });
  await eventually(() => assert.equal([...items()].length, 0));
});

test('a test shows as it is typed, and a save has the runner read that file alone and correct it', async () => {
  const counting = 'open("imports.log", "a").write(__name__ + "\\n")\n';
  await project(
    {
      'test_typed.py': `${counting}def test_old(): pass`,
      'test_other.py': `${counting}def test_other(): pass`,
    },
    'test_old',
  );
  const editor = await open('test_typed.py');
  await append(editor, 'def test_new(): pass\ndef test_hidden(): pass\ntest_hidden.__test__ = False\n');
  await eventually(() =>
    assert.deepEqual(outline(item('test_typed.py')), ['test_old', 'test_new', 'test_hidden']),
  );

  fs.rmSync(uriOf('imports.log').fsPath);
  await editor.document.save();
  const { verdicts } = await start('runProfile', ['test_new']);
  assert.deepEqual(verdicts, { test_new: 'passed' });
  await eventually(() => assert.deepEqual(outline(item('test_typed.py')), ['test_old', 'test_new']));
  assert.doesNotMatch(read('imports.log'), /test_other/);
});

test('a change of settings discovers again, and a problem is shown with its remedy', async () => {
  await project(
    {
      'test_mixed.py': `
        import unittest
        def test_function(): pass
        class Case(unittest.TestCase):
            def test_method(self): pass`,
    },
    'test_function',
  );
  await configure({ framework: 'unittest' });
  await eventually(() => assert.deepEqual(outline(item('test_mixed.py')), ['Case', '  test_method']));

  await configure({ workers: 'many' });
  await eventually(() =>
    assert.match(item(folder.name).error as string, /assertpoint\.workers cannot be "many"/),
  );

  await configure({ workers: undefined, python: '${workspaceFolder}/no-python' });
  const { verdicts, messages } = await start('runProfile', ['test_method']);
  assert.deepEqual(verdicts, { test_method: 'errored' });
  assert.ok(textsOf(messages.test_method)[0]?.includes(uriOf('no-python').fsPath));

  await configure({ python: undefined });
  await eventually(() => assert.equal(item(folder.name).error, undefined));
});

test('no Python starts in a folder without Python files', async (context) => {
  const { controller } = (await assertpoint()).testing;
  await eventually(() => assert.equal([...items()].length, 0));
  const refresh = () => controller.refreshHandler!(new vscode.CancellationTokenSource().token);
  // Takes the place of a discovery that the clean-up of the test before has set off.
  await refresh();
  const children: ChildProcess[] = [];
  const started = (message: unknown) => children.push((message as { process: ChildProcess }).process);
  subscribe('child_process', started);
  context.after(() => unsubscribe('child_process', started));
  const pythons = () => children.filter(({ spawnfile }) => /python[^\\/]*$/i.test(spawnfile));

  write({ 'index.js': '', 'pyproject.toml': '' });
  await open('index.js');
  await refresh();
  assert.equal(pythons().length, 0);

  await project({ 'test_first.py': 'def test_first(): pass' }, 'test_first');
  assert.notEqual(pythons().length, 0);
});

test('the tests of a large project follow their files, and a file is run and updated as any other', async () => {
  const many = 'import pytest\n@pytest.mark.parametrize("n", range(600))\ndef test_many(n): pass';
  await project({ 'test_0.py': 'def test_first(): pass' }, 'test_first');
  await project({ 'test_a.py': many, 'test_z.py': 'def test_last(): pass' }, 'test_z.py');
  assert.ok(item('test_z.py').canResolveChildren);
  assert.deepEqual((await start('runProfile', ['test_z.py'])).verdicts, { test_last: 'passed' });
  assert.equal(item('test_many').children.size, 600);

  write({ 'test_y.py': 'def test_unasked(): pass', 'test_z.py': 'def test_renamed(): pass' });
  await eventually(() =>
    assert.deepEqual(
      [outline(item('test_y.py')), outline(item('test_z.py'))],
      [['test_unasked'], ['test_renamed']],
    ),
  );
});

test('rows come while pytest is still collecting, and its final list corrects them', async () => {
  await assertpoint();
  await eventually(() => assert.equal([...items()].length, 0));
  write({
    'test_a.py': 'import pytest\n@pytest.mark.parametrize("n", range(600))\ndef test_many(n): pass',
    'conftest.py': `
      import os, time

      def pytest_collection_modifyitems(items):
          while not os.path.exists("go"):
              time.sleep(0.02)
          del items[2:]
          items[0].add_marker("xfail")`,
  });
  await eventually(() => assert.equal(item('test_many').children.size, 500));
  write({ go: '' });
  await eventually(() => assert.deepEqual(outline(item('test_many')), ['test_many[0]', 'test_many[1]']));
  assert.deepEqual(
    item('test_many[0]').tags.map(({ id }) => id),
    ['xfail'],
  );
});
