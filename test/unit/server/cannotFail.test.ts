import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findUnfailing } from '../../../src/server/assertions/cannotFail';
import { applyEdits, askPython, loadingParser, py } from './support';

const head = 'from unittest import mock\n';

/** Each statement, then what each of its fixes makes of it. */
const mistakes = [
  ['assert (x, "msg")', 'assert x, "msg"'],
  ['assert(x, f"{x}" + y,)', 'assert x, f"{x}" + y'],
  ['assert (x, y)', 'assert x, y', 'assert all((x, y))'],
  ['assert(x, y, z)', 'assert all((x, y, z))'],
  ['assert (x, y), "msg"', 'assert all((x, y)), "msg"'],
  ['assert (x == 1,)', 'assert (x == 1)'],
  ['assert (y := x, "msg")', 'assert (y := x), "msg"'],
  ['assert (\n    x,  # why\n    "a"\n    "b",\n)', 'assert x, (\n    "a"\n    "b"\n)  # why'],
  ['assert (x\n  or y, "msg")', 'assert (x\n  or y), "msg"'],
  ['assert m.called_once_with(1, a=2)', 'm.assert_called_once_with(1, a=2)'],
  ['assert m.send.called_once', 'm.send.assert_called_once()'],
  ['assert (m\n  .not_called()), "msg"', '(m\n  .assert_not_called())'],
  ['self.assertTrue(m.called_with(1))', 'm.assert_called_with(1)'],
  ['m.has_calls([call(1)])', 'm.assert_has_calls([call(1)])'],
  ['m.awaited_once()', 'm.assert_awaited_once()'],
  ['m.assert_called', 'm.assert_called()'],
  ['assert m.assert_not_called', 'm.assert_not_called()'],
];

test('an assertion that cannot fail gets a warning, and fixes that Python accepts', async () => {
  const parser = await loadingParser;
  const allFixed = mistakes.flatMap(([statement = '', ...expected]) => {
    const findings = findUnfailing(parser.parse(head + statement));
    assert.equal(findings.length, 1, statement);
    const fixed = findings.flatMap(({ fixes }) =>
      fixes.map(({ edits }) => applyEdits(head + statement, edits)),
    );
    assert.deepEqual(
      fixed,
      expected.map((text) => head + text),
    );
    for (const text of fixed) assert.deepEqual(findUnfailing(parser.parse(text)), []);
    return fixed;
  });
  const count = 'import json, sys; print(len([compile(text, "", "exec") for text in json.load(sys.stdin)]))';
  assert.equal(askPython(count, allFixed), allFixed.length);
});

test('sound code gets no warning', async () => {
  const parser = await loadingParser;
  const sound = [
    'assert (x), "msg"',
    'assert (x, y) == pair',
    'assert ()',
    'assert (*items,)',
    'assert x, ("a", "b")',
    'assert m.called',
    'm.assert_called_once_with(1)',
    'check = m.assert_called_with',
    'self.assertRaises(AssertionError, m.assert_called)',
    'assert x, m.assert_called',
    'assert graph.has_calls()',
    'assert graph.has_calls',
    'with self.assertRaises(AttributeError):\n    m.called_once_with()',
    'm = mock.Mock(unsafe=True)\nm.called_once()',
    'import kgb\nassert spy.called_with(1)',
    'fake.called_once = True\nassert fake.called_once',
    py`
      class Spy:
          def called_with(self, value): ...
      assert Spy().called_with(1)
    `,
  ];
  for (const text of sound) assert.deepEqual(findUnfailing(parser.parse(head + text)), [], text);
  assert.deepEqual(findUnfailing(parser.parse('assert recorder.called_with(1)')), []);
});
