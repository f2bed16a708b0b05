import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { isWithin } from '../../../src/editor/containment';
import { asLabel, withoutLinks } from '../../../src/editor/plainText';
import { changesBetween } from '../../../src/editor/xfail/textChanges';

test("a notification holds nothing that VS Code's link pattern matches", () => {
  const link = /\[([^\]]+)\]\(((?:https?:\/\/|command:|file:)[^)\s]+)/i;
  const text = 'test[a](command:workbench.action.quit) and [b](https://example.invalid)';
  assert.match(text, link);
  assert.doesNotMatch(withoutLinks(text), link);
  assert.equal(withoutLinks(text).replaceAll('\u200b', ''), text);
});

test('a label stays on one line and names no icon', () => {
  assert.equal(asLabel('a\0b\n$(bug)'), 'a␀b␊$\u200b(bug)');
});

test('the changes between two texts turn one into the other', () => {
  const text = fc.array(fc.constantFrom('a', 'b', '😀', '\n', '\r\n')).map((parts) => parts.join(''));
  const property = fc.property(text, text, (before, after) => {
    const apply = (current: string, change: { start: number; end: number; text: string }) =>
      current.slice(0, change.start) + change.text + current.slice(change.end);
    assert.equal(changesBetween(before, after).reduceRight(apply, before), after);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('adding a marker touches no other line', () => {
  assert.deepEqual(changesBetween('a\nb\n', 'a\n@mark\nb\n'), [{ start: 2, end: 2, text: '@mark\n' }]);
});

test('a path is within a folder by whole names, and on Windows by drive in any case', () => {
  assert.ok(isWithin('/shop', '/shop/..data/a.py', 'linux'));
  assert.ok(!isWithin('/shop', '/shop2/a.py', 'linux'));
  assert.ok(!isWithin('/shop', '/Shop/a.py', 'linux'));
  assert.ok(isWithin('/users/me/shop', '/Users/me/Shop/a.py', 'darwin'));
  assert.ok(isWithin('c:\\shop', 'C:\\Shop\\a.py', 'win32'));
  assert.ok(!isWithin('c:\\shop', 'D:\\shop\\a.py', 'win32'));
});
