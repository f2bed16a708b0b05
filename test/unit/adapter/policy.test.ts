import assert from 'node:assert/strict';
import { test } from 'node:test';
import { combineFilters, defaultFilters } from '../../../src/adapter/filters';
import { parseHitCondition } from '../../../src/adapter/hitCondition';

test('hit conditions', () => {
  const hits = (text: string) => [1, 2, 3, 4].filter(parseHitCondition(text)!);
  assert.deepEqual(['', '2', '== 2', '>=3', '< 2', '% 2'].map(hits), [
    [1, 2, 3, 4],
    [2],
    [2],
    [3, 4],
    [1],
    [2, 4],
  ]);
  assert.equal(parseHitCondition('twice'), undefined);
});

test('a filter follows the setting until the user changes it in the view', () => {
  const pauseOn = { assertion: false, error: 'KeyError', caught: true };
  assert.deepEqual(combineFilters(defaultFilters, pauseOn), {
    error: 'KeyError',
    background: '',
    caught: '',
  });
  assert.deepEqual(combineFilters({ assertion: 'x', caught: 'y' }, pauseOn), { assertion: 'x', caught: 'y' });
});
