import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import type { XfailMark } from '../../../src/protocol/dap';
import type { XfailTarget } from '../../../src/protocol/failure';
import { writeXfailMarks } from '../../../src/server/xfail/writeMarks';
import { caseOf, makeProject, py, pytestOutcomes, runPython, targetOf, wasmDirectory } from './support';

const failing = 'def test_it(): assert False\n';

function markOf(path: string, changes: Partial<XfailTarget> = {}, reason = 'why'): XfailMark {
  return { testId: 'the test', target: targetOf({ path, ...changes }), reason };
}

test('several marks in one file build on each other', async (context) => {
  const folder = makeProject(context, {
    'test_it.py': py`
      from pytest import mark

      @mark.parametrize("a", [0, 1, 0])
      def test_cases(a): assert a

      def test_it(): assert False
    `,
  });
  const path = join(folder, 'test_it.py');
  const row = (index: number) => markOf(path, { names: ['test_cases'], case: caseOf(['a', index, 3]) });
  const written = `Marked the test xfail in ${path}.`;

  const messages = await writeXfailMarks([row(0), markOf(path), row(2), markOf(path)], wasmDirectory);

  assert.deepEqual(messages, [written, written, written, 'test_it is marked xfail already.']);
  assert.equal(fs.readFileSync(path, 'utf8').match(/^import pytest$/gm)?.length, 1);
  assert.deepEqual(pytestOutcomes(folder), { 'test_it.py': 'x.xx' });
  assert.deepEqual(fs.readdirSync(folder).sort(), ['.pytest_cache', 'test_it.py']);
});

test("unittest's own runner expects the failure", async (context) => {
  const folder = makeProject(context, {
    'test_it.py': py`
      from unittest import IsolatedAsyncioTestCase

      class Case(IsolatedAsyncioTestCase):
          async def test_it(self): self.fail()
    `,
  });
  const mark = markOf(join(folder, 'test_it.py'), { style: 'unittest', names: ['Case', 'test_it'] });
  await writeXfailMarks([mark], wasmDirectory);
  assert.match(runPython(['-m', 'unittest'], { cwd: folder }).stderr, /^OK \(expected failures=1\)$/m);
});

test('the encoding and the line ends stay, and the reason is escaped to fit', async (context) => {
  const file = (...lines: string[]) =>
    iconv.encode(
      ['# -*- coding: cp1251 -*-', 'import pytest', ...lines, 'def test_щ(): 1 / 0'].join('\r\n'),
      'cp1251',
    );
  const path = join(makeProject(context, { 'test_it.py': file() }), 'test_it.py');
  await writeXfailMarks([markOf(path, { names: ['test_щ'] }, 'é 🐛')], wasmDirectory);
  assert.deepEqual(
    fs.readFileSync(path),
    file('@pytest.mark.xfail(reason="\\xe9 \\U0001f41b", strict=True)'),
  );
});

test('the mode and the links stay', async (context) => {
  const folder = makeProject(context, { 'script.py': failing, 'shared.py': failing });
  const at = (name: string) => join(folder, name);
  fs.chmodSync(at('script.py'), 0o775);
  const { mode } = fs.statSync(at('script.py'));
  fs.symlinkSync(at('script.py'), at('soft.py'));
  fs.linkSync(at('shared.py'), at('hard.py'));

  await writeXfailMarks([markOf(at('soft.py')), markOf(at('hard.py'))], wasmDirectory);

  assert.equal(fs.statSync(at('script.py')).mode, mode);
  assert.ok(fs.lstatSync(at('soft.py')).isSymbolicLink());
  assert.match(fs.readFileSync(at('script.py'), 'utf8'), /xfail/);
  assert.match(fs.readFileSync(at('shared.py'), 'utf8'), /xfail/);
});

test('what cannot be written is explained and left as it was, and the other marks are written', async (context) => {
  const files = {
    'damaged.py': Buffer.from(`# caf\xe9\n${failing}`, 'latin1'),
    'unknown.py': Buffer.from(`# coding: klingon\n${failing}`),
    'locked.py': Buffer.from(failing),
    'computed.py': Buffer.from(`@pytest.mark.parametrize("a", range(2))\n${failing}`),
  };
  const folder = makeProject(context, { ...files, 'good.py': failing });
  fs.chmodSync(join(folder, 'locked.py'), 0o444);
  const expected = {
    'damaged.py': /not written.*not valid UTF-8/,
    'unknown.py': /not written.*klingon/,
    'locked.py': /not written.*read-only/,
    'computed.py': /not written.*computed.*by hand/,
    'gone.py': /not written.*no such file/,
    'good.py': /^Marked/,
  };
  const marks = Object.keys(expected).map((name) =>
    markOf(join(folder, name), name === 'computed.py' ? { case: caseOf(['a', 0, 2]) } : {}),
  );

  const messages = await writeXfailMarks(marks, wasmDirectory);

  Object.values(expected).forEach((pattern, index) => assert.match(messages[index] ?? '', pattern));
  for (const [name, bytes] of Object.entries(files))
    assert.deepEqual(fs.readFileSync(join(folder, name)), bytes);
});

test('a missing parser is explained', async (context) => {
  const folder = makeProject(context, { 'test_it.py': failing });
  const [message] = await writeXfailMarks([markOf(join(folder, 'test_it.py'))], folder);
  assert.match(message ?? '', /parser did not load.*Reinstall/);
});
