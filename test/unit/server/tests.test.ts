import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findTests } from '../../../src/server/tests';
import { loadingParser, makeProject, py, runPython } from './support';

const text = py`
  import pytest
  import unittest as ut
  from unittest import TestCase as Case

  def test_plain():
      def test_inner(): pass
      # A comment that ends the body.

  @pytest.mark.xfail
  async def test_marked():
      pass

  @pytest.mark.parametrize("a", [pytest.param(1, marks=[pytest.mark.xfail])])
  def test_case(a): pass

  @pytest.fixture
  def test_data(): pass

  def helper(): pass

  if True:
      def test_conditional(): pass

  class TestOuter:
      def test_twice(self): pass
      def test_twice(self): pass
      class TestInner:
          def test_deep(self): pass

  class TestWithConstructor:
      def __init__(self): pass
      def test_no(self): pass

  class TestDisabled:
      __test__ = False
      def test_no(self): pass

  class Helper:
      def test_no(self): pass

  class Base(Case): pass

  class Orders(Base):
      @ut.expectedFailure
      def testTotal(self): pass
`;

test('the tests are those that pytest collects', async (context) => {
  const cwd = makeProject(context, { 'test_it.py': text });
  const { stdout } = runPython(['-m', 'pytest', '--collect-only', '-q'], { cwd });
  const collected = [...stdout.matchAll(/^test_it\.py::([\w:]+)/gm)].map(([, id]) => id);
  const functions = findTests((await loadingParser).parse(text)).filter(({ kind }) => kind === 'function');
  assert.deepEqual(
    functions.map(({ names }) => names.join('::')),
    collected,
  );
});

test('each has its lines, from the def on, and says whether it is marked', async () => {
  const found = findTests((await loadingParser).parse(text)).map(
    ({ kind, names, range, xfail }) =>
      `${kind} ${names.join('.')} ${range.start.line}-${range.end.line}${xfail ? ' xfail' : ''}`,
  );
  assert.deepEqual(found, [
    'function test_plain 4-5',
    'function test_marked 9-10 xfail',
    'function test_case 13-13 xfail',
    'function test_conditional 21-21',
    'class TestOuter 23-27',
    'function TestOuter.test_twice 25-25',
    'class TestOuter.TestInner 26-27',
    'function TestOuter.TestInner.test_deep 27-27',
    'class Orders 42-44',
    'function Orders.testTotal 44-44 xfail',
  ]);
});

test('a class with only inherited tests is listed, and so is one on a base from another file', async () => {
  const source = (await loadingParser).parse(py`
    from django.test import SimpleTestCase

    class Shared:
        def test_shared(self): pass
    class TestHeir(Shared): pass
    class Views(SimpleTestCase):
        def test_view(self): pass
  `);
  assert.deepEqual(
    findTests(source).map(({ names }) => names.join('.')),
    ['TestHeir', 'Views', 'Views.test_view'],
  );
});
