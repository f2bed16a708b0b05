import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkCondition } from '../../../src/server/condition';
import { respellNewerSyntax } from '../../../src/python/newerSyntax';
import { findTests } from '../../../src/server/tests';
import { loadingParser, py } from './support';

const newer = py`
  lazy import pytest as pt
  lazy from unittest import TestCase
  type Pair[T = int] = tuple[T, T]

  def first[T: int = bool, *Ts = *tuple[int], **P = [int]](items: T = "😀"):
      return {**each for each in items}, [*each async for each in items], {**items, 1: 2}

  class Box[T = int](TestCase):
      def test_box(self):
          try: pass
          except KeyError, ValueError: t"{self}"

  @pt.fixture
  def test_data(): pass

  def test_generic[T = int](): pass
`;

test('the syntax of Python 3.13 to 3.15 is understood', async () => {
  const source = (await loadingParser).parse(newer);
  assert.equal(source.root.hasError, false);
  assert.deepEqual(JSON.stringify(findTests(source)).match(/test_\w+/g), ['test_box', 'test_generic']);
});

test('older syntax, strings and comments are not respelled', () => {
  const older = py`
    lazy = f(*a, k=[x for x in y]), {**a, **b}, "lazy import a"  # def f[T = int]
    def f[T](a=1): return a[b == c]
  `;
  assert.equal(respellNewerSyntax(older), older);
});

test('a condition can unpack in a comprehension', async () => {
  const parser = await loadingParser;
  for (const condition of ['{**x for x in y}', '[*x for x in y]', 'any(*x for x in y)'])
    assert.equal(checkCondition(parser, condition), null, condition);
});
