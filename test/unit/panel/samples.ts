// Short ways to write the protocol's data.
import type { RunEvent } from '../../../src/protocol/dap';
import type { ExceptionInfo, Failure, Frame, ValueTree } from '../../../src/protocol/failure';
import type { Outcome } from '../../../src/protocol/result';
import { RunRecord } from '../../../src/editor/panel/runRecord';
import { groupIdOf } from '../../../src/runner/failures/groups';

/** Strings are `str`, arrays `list`, sets `set`, objects `dict`, and the rest atoms. */
export function tree(value: unknown): ValueTree {
  if (typeof value === 'string') return { kind: 'text', text: value };
  if (Array.isArray(value)) return { kind: 'list', type: 'list', items: value.map(tree) };
  if (value instanceof Set) return { kind: 'set', type: 'set', items: [...value].map(tree) };
  if (typeof value !== 'object' || value === null) return { kind: 'atom', text: String(value) };
  const entries = Object.entries(value).map(([key, item]): [string, ValueTree] => [`'${key}'`, tree(item)]);
  return { kind: 'dict', type: 'dict', entries };
}

export function frame(line: number, rest: Partial<Frame> = {}): Frame {
  return { path: '/shop/test_cart.py', line, name: 'test_total', library: false, ...rest };
}

export function exception(type: string, message: string, rest: Partial<ExceptionInfo> = {}): ExceptionInfo {
  return { type, message, notes: [], frames: [frame(7)], children: [], ...rest };
}

export function failure(id: string, rest: Partial<Failure> = {}): Failure {
  return {
    id,
    testId: 'test_cart.py::test_total',
    kind: 'assertion',
    phase: 'call',
    live: true,
    evidence: false,
    origin: { pid: 1, thread: 'MainThread', source: 'test' },
    exception: exception('AssertionError', 'assert 1 == 2'),
    output: [],
    remarks: [],
    unavailable: {},
    paused: false,
    actions: [],
    ...rest,
  };
}

export function inThread(
  id: string,
  thread: string,
  startLine: number,
  rest: Partial<Failure> = {},
): Failure {
  return failure(id, {
    kind: 'background',
    origin: { pid: 1, thread, source: 'thread', startedAt: frame(startLine) },
    exception: exception('OSError', 'disk full'),
    ...rest,
  });
}

export function failed(body: Failure): RunEvent {
  return { event: 'assertpoint/failure', body: { ...body, groupId: groupIdOf(body) } };
}

export function ended(outcome: Outcome, testId = 'test_cart.py::test_total'): RunEvent {
  const body = { testId, outcome, failureIds: [], duration: 1, remarks: [], subtests: [], output: [] };
  return { event: 'assertpoint/result', body };
}

export function recordOf(...events: RunEvent[]): RunRecord {
  const record = new RunRecord('debugging', '/shop');
  for (const event of events) record.apply(event);
  return record;
}
