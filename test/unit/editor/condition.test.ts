import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alwaysBreak, failedAnd, neverBreak, userCondition } from '../../../src/editor/assertions/condition';

const plain = [
  'order.total > 100',
  'a and not b',
  'f(a or b, c)',
  'name == "a or b, c"',
  "s == 'it\\'s or'",
  'color.or_else',
  'x in (1, 2)',
  '(a or b)',
  'a  # or b',
  'v1or',
];
const loose = [
  'a or b',
  'a if b else c',
  'ValueError, KeyError',
  '(a) or (b)',
  '"(" in s or t',
  'n>1or m',
  'lambda: 1',
];

test('a condition is parenthesised only where `failed() and` would bind to a part of it', () => {
  for (const condition of plain) assert.equal(failedAnd(condition), `failed() and ${condition}`);
  for (const condition of loose) assert.equal(failedAnd(condition), `failed() and (${condition})`);
});

test('a comment stays outside the parentheses', () => {
  assert.equal(failedAnd(' a or "#" in b  # why '), 'failed() and (a or "#" in b)  # why');
});

test('editing a breakpoint shows the condition as it was typed', () => {
  for (const condition of [...plain.filter((each) => each !== '(a or b)'), ...loose]) {
    assert.equal(userCondition(failedAnd(condition)), condition);
  }
  for (const condition of [alwaysBreak, neverBreak, 'x > 1']) assert.equal(userCondition(condition), '');
});
