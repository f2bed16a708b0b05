import assert from 'node:assert/strict';
import { test } from 'node:test';
import { groupsOf } from '../../../src/webview/model/groups';
import { ended, exception, failed, failure, recordOf } from './samples';

const raised = (testId: string, type: string) =>
  failed(failure(testId, { testId, exception: exception(type, '') }));

test('groups are listed largest first, and each knows its tests', () => {
  const record = recordOf(
    raised('a', 'KeyError'),
    raised('b', 'OSError'),
    raised('c', 'OSError'),
    raised('d', 'TypeError'),
    ended('errored', 'crashed'),
  );
  const groups = groupsOf(record.all().map(({ entry }) => entry));
  assert.deepEqual(
    groups.map(([{ groupId }]) => record.testsOf(groupId)),
    [['b', 'c'], ['d'], ['a']],
  );
  assert.deepEqual(record.testsOf(), ['a', 'b', 'c', 'd', 'crashed']);
});

test('a run is green only if tests ran, and nothing is left to read', () => {
  const problem = { event: 'assertpoint/problem', body: { message: 'Python crashed.' } } as const;
  const runs = {
    passed: recordOf(ended('passed')),
    retried: recordOf(raised('a', 'KeyError'), ended('passed', 'a')),
    empty: recordOf(),
    marked: recordOf(raised('a', 'KeyError'), ended('xfailed', 'a')),
    crashed: recordOf(ended('errored')),
    cutShort: recordOf(ended('passed'), problem),
  };
  assert.deepEqual(
    Object.entries(runs).flatMap(([name, { isGreen }]) => (isGreen ? name : [])),
    ['passed', 'retried'],
  );
});
