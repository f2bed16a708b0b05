import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  describeFailure,
  gistOf,
  groupFailures,
  placeOf,
} from '../../../src/editor/testing/tree/failureText';
import type { ExceptionInfo, Failure } from '../../../src/protocol/failure';

function exception(type: string, line: number, more: Partial<ExceptionInfo> = {}): ExceptionInfo {
  const frames = [
    { path: '/shop/worker.py', line, name: 'work', library: false },
    { path: '/lib/json.py', line: line + 100, name: 'loads', library: true },
  ];
  return { type, message: 'bad', notes: [], children: [], frames, ...more };
}

function failure(id: string, more: Partial<Failure> = {}): Failure {
  return {
    id,
    testId: 'test',
    kind: 'background',
    phase: 'call',
    live: false,
    evidence: false,
    paused: false,
    origin: { pid: 7, thread: `Thread-${id}`, source: 'thread' },
    exception: exception('KeyError', 3),
    output: [],
    remarks: [],
    unavailable: {},
    actions: [],
    ...more,
  };
}

const inTest = { origin: { pid: 7, thread: 'MainThread', source: 'test' } } as const;

test('background exceptions from one line are counted together, and evidence comes last', () => {
  const failures = [
    failure('logged', { evidence: true }),
    failure('1'),
    failure('2'),
    failure('elsewhere', { exception: exception('KeyError', 4) }),
    failure('skipped', inTest),
    failure('skipped again', inTest),
  ];
  assert.deepEqual(
    groupFailures(failures, new Map([['2', 9000]])).map((group) => [group.failure.id, group.count]),
    [
      ['1', 9001],
      ['elsewhere', 1],
      ['skipped', 1],
      ['skipped again', 1],
      ['logged', 1],
    ],
  );
});

test('a message starts with the exception, its origin and its count, then gives the chain', () => {
  const startedAt = { path: '/shop/test_jobs.py', line: 9, name: 'test', library: false };
  const worker = failure('1', {
    origin: { pid: 8, thread: 'MainThread', process: 'Worker-1', source: 'process', startedAt },
    exception: exception('ExceptionGroup', 3, {
      notes: ['a note'],
      children: [exception('KeyError', 1)],
      cause: exception('OSError', 2),
    }),
  });
  assert.deepEqual(describeFailure({ failure: worker, count: 2 }).split('\n'), [
    'ExceptionGroup: bad (in process Worker-1, pid 8, 2 times)',
    'a note',
    '  KeyError: bad',
    '',
    'Caused by:',
    'OSError: bad',
    '',
    'Started at /shop/test_jobs.py:9',
  ]);
});

test("without a statement the marker goes on the user's innermost line", () => {
  assert.equal(placeOf(failure('1'))?.line, 3);
});

test('the gist of a report is the line that names the exception', () => {
  assert.equal(
    gistOf('E     def test(:\nE   SyntaxError: invalid syntax\nHint: look\n'),
    'SyntaxError: invalid syntax',
  );
});
