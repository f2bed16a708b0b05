import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertionAt, findAssertions } from '../../../src/server/assertions/find';
import { loadingParser, py } from './support';

test('every kind of assertion is found, and nothing else', async () => {
  const text = py`
    import pytest as pt
    import numpy as np
    from numpy.testing import assert_allclose as close
    from pytest import raises as throws, fail
    from typing import assert_type

    def test_it(self):
        assert total == 3  # yes
        self.assertEqual(a, b)  # yes
        self.fail("no")  # yes
        pt.fail("no")  # yes
        fail("no")  # yes
        mocks["a"].send().assert_called_once_with(1)  # yes
        np.testing.assert_array_equal(a, b)  # yes
        close(a, b)  # yes
        equal = self.assertEqual
        equal(a, b)  # yes
        error = throws(KeyError, find, 1)  # yes
        with throws(KeyError): find(1)  # yes
        with open(path), pt.warns(UserWarning) as seen: find(1)  # yes
        with self.assertRaisesRegex(KeyError, "1"): find(1)  # yes
        raise AssertionError("no")  # yes
        with open(path): find(1)
        job.fail()
        assertion(1)
        assert_type(a, int)
        print("assert x")  # assert y
        raise KeyError
  `;
  const lines = text.split('\n');
  const found = findAssertions((await loadingParser).parse(text)).map(({ start, end }) =>
    lines[start.line]?.slice(start.character, end.character),
  );
  assert.deepEqual(
    found,
    lines.flatMap((line) => /^ +(.*) {2}# yes$/.exec(line)?.[1] ?? []),
  );
});

test('a line belongs to the innermost assertion that has a part on it', async () => {
  const text = py`
    def test_it():
        with pytest.raises(
            KeyError
        ):
            prepare()
            assert (
                find(1)
            )
            finish()
            # A comment that ends the block.
        if pytest.raises(KeyError, find, 1):
            report()
  `;
  const source = (await loadingParser).parse(text);
  const spans = text.split('\n').map((_, line) => {
    const range = assertionAt(source, line);
    return range ? `${range.start.line}-${range.end.line}` : '.';
  });
  assert.equal(spans.join(' '), '. 1-8 1-8 1-8 1-8 5-7 5-7 5-7 1-8 . 10-10 . .');
});

test('a line in brackets may stand left of its block', async () => {
  const text =
    'class TestIt:\n    def test_it(self):\n        assert (")" +\n  b) == a  # (\n        assert c\n';
  const spans = findAssertions((await loadingParser).parse(text)).map(({ start, end }) => [
    start.line,
    end.line,
  ]);
  assert.deepEqual(spans, [
    [2, 3],
    [4, 4],
  ]);
});
