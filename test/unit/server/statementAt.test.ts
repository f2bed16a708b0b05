import assert from 'node:assert/strict';
import { test } from 'node:test';
import { statementAt } from '../../../src/server/assertions/find';
import { loadingParser, py } from './support';

test('a line stands for its assertion, or else for its simple statement in a function', async () => {
  const text = py`
    import pytest
    def test_it():
        total = sum(
            [1, 2]
        )

        # why
        for item in []:
            with pytest.raises(KeyError):
                print(item)
  `;
  const source = (await loadingParser).parse(text);
  assert.deepEqual(
    text
      .trimEnd()
      .split('\n')
      .map((_, line) => statementAt(source, line)?.start.line ?? '-')
      .join(' '),
    '- - 2 2 2 - - - 8 8',
  );
});
