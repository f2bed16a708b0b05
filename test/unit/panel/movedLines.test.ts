import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { MovedLines } from '../../../src/editor/panel/movedLines';

const lines = Array.from({ length: 12 }, (_, index) => `<${index + 1}>`);

test('property: after any edits, a line that is still whole is found where it is now', () => {
  const edit = fc.tuple(fc.nat(70), fc.nat(12), fc.constantFrom('', 'x', '\n', 'x\n', '\nx', 'x\n\nx'));
  const property = fc.property(fc.array(edit, { maxLength: 5 }), (edits) => {
    const document = TextDocument.create('', 'python', 0, lines.join('\n'));
    const moved = new MovedLines();
    const split = new Set<string>();
    for (const [offset, length, text] of edits) {
      const range = { start: document.positionAt(offset), end: document.positionAt(offset + length) };
      const before = document.getText().split('\n');
      // Which part of a line that is cut in two or joined counts as the line is a matter of taste.
      for (const { line, character } of [range.start, range.end])
        if (character > 0) for (const each of lines) if (before[line]!.includes(each)) split.add(each);
      TextDocument.update(document, [{ range, text }], 1);
      moved.record('a.py', [{ range, text }]);
    }
    const after = document.getText().split('\n');
    for (const [index, line] of lines.entries()) {
      const now = moved.now('a.py', index + 1);
      assert.ok(now >= 1 && now <= after.length);
      if (!split.has(line) && document.getText().includes(line)) assert.ok(after[now - 1]!.includes(line));
      assert.equal(moved.now('b.py', index + 1), index + 1);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a line stays where it is when Enter is pressed at its end, and the next one moves', () => {
  const moved = new MovedLines();
  const end = { line: 2, character: 9 };
  moved.record('a.py', [{ range: { start: end, end }, text: '\n    ' }]);
  assert.deepEqual([moved.now('a.py', 3), moved.now('a.py', 4)], [3, 5]);
});
