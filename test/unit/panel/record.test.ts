import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inlineValues } from '../../../src/editor/panel/inlineValues';
import { PageSync } from '../../../src/editor/panel/pageSync';
import { locate } from '../../../src/editor/panel/places';
import type { RunRecord } from '../../../src/editor/panel/runRecord';
import { shortcutsOf } from '../../../src/editor/panel/shortcuts';
import { actions } from '../../../src/protocol/names';
import { pageMessageSchema } from '../../../src/protocol/panel';
import { backgroundOf, groupByOrigin } from '../../../src/webview/model/background';
import { applyUpdate } from '../../../src/webview/model/state';
import { fateOf } from '../../../src/webview/model/wording';
import manifest from '../../../package.json';
import { ended, exception, failed, failure, frame, inThread, recordOf, tree } from './samples';

const pause = (id: string) => failed(failure(id, { paused: true }));

function history(record: RunRecord): string[] {
  return record
    .all()
    .flatMap(({ entry, failure }) => (entry.listed ? `${failure.id}: ${fateOf(entry)}` : []));
}

function groups(record: RunRecord): [string, string[]][] {
  assert.ok(record.shown);
  const entries = record.all().map(({ entry }) => entry);
  return groupByOrigin(backgroundOf(record.shown.entry, entries)).map(({ title, exceptions }) => [
    title,
    exceptions.map(({ first, count }) => `${first.headline} ×${count}`),
  ]);
}

test('the history says what was done about each failure and how its test ended', () => {
  const record = recordOf(
    pause('a'),
    { event: 'assertpoint/resolved', body: { failureId: 'a', action: 'skip' } },
    pause('b'),
  );
  assert.deepEqual(history(record), ['a: Assert skipped', 'b: Paused']);
  assert.equal(record.shown?.failure.id, 'b');
  record.apply({ event: 'assertpoint/resolved', body: { failureId: 'b', action: 'resume' } });
  record.apply(ended('failed'));
  assert.deepEqual(history(record), ['a: Assert skipped · Test failed', 'b: Resumed · Test failed']);
});

test('a run that is stopped in a pause is no longer paused', () => {
  const record = recordOf(pause('a'));
  record.end();
  assert.deepEqual(history(record), ['a: Failed']);
});

test("a green test's evidence is not shown, until it becomes a failure", () => {
  const record = recordOf(failed(inThread('a', 'mailer', 3, { evidence: true })));
  assert.equal(record.shown, undefined);
  record.apply(failed(inThread('a', 'mailer', 3)));
  assert.deepEqual(history(record), ['a: Failed']);
  assert.equal(record.all().length, 1);
  assert.deepEqual(
    recordOf(failed(inThread('b', 'mailer', 3, { evidence: true })), ended('passed')).all(),
    [],
  );
});

test("the exceptions of a test's threads are grouped by where they started, failures first", () => {
  const record = recordOf(
    failed(inThread('a', 'logger', 9, { evidence: true })),
    failed(inThread('b', 'worker-1', 3)),
    failed(inThread('other test', 'worker-1', 3, { testId: 'other' })),
    pause('own'),
    failed(inThread('c', 'worker-2', 3)),
    failed(inThread('d', 'worker-2', 3, { exception: exception('OSError', 'no route') })),
    { event: 'assertpoint/repeated', body: { failureId: 'c', count: 40 } },
  );
  assert.equal(record.shown?.failure.id, 'own');
  assert.deepEqual(groups(record), [
    ['2 threads', ['disk full ×41', 'no route ×1']],
    ['Thread logger', ['disk full ×1']],
  ]);
});

test('a thousand exceptions from one line make one row, also when their messages vary', () => {
  const many = Array.from({ length: 1000 }, (_, index) =>
    failed(inThread(`t${index}`, `worker-${index}`, 3, { exception: exception('KeyError', `${index}`) })),
  );
  const record = recordOf(...many, pause('own'));
  assert.deepEqual(groups(record), [['1,000 threads', ['0 ×1000']]]);
  assert.deepEqual(history(record), ['t0: Failed', 'own: Paused']);
});

test('the page gets each thing once, and all of it again when it is loaded anew', () => {
  const record = recordOf(failed(inThread('a', 'mailer', 3)), pause('b'));
  const sync = new PageSync({});
  let state = applyUpdate(undefined, sync.next(record));
  assert.equal(state.details.size, 1);

  sync.want(record.find('a')?.entry.key ?? -1);
  record.apply({ event: 'assertpoint/resolved', body: { failureId: 'b', action: 'resume' } });
  const update = sync.next(record);
  assert.deepEqual([update.entries.length, update.details.map(([, { id }]) => id)], [1, ['a']]);
  state = applyUpdate(state, update);
  record.apply(ended('failed'));
  state = applyUpdate(state, sync.next(record));
  state = applyUpdate(state, sync.next(record));
  assert.equal(state.result?.outcome, 'failed');

  sync.restart();
  assert.deepEqual(applyUpdate(undefined, sync.next(record)), state);
  assert.equal(applyUpdate(state, sync.next(recordOf())).entries.size, 0);
});

test('the page can name a frame of the failure, but no path and no command', () => {
  const member = exception('KeyError', '', { cause: exception('OSError', '', { frames: [frame(42)] }) });
  const group = failure('a', { exception: exception('ExceptionGroup', '', { children: [member] }) });
  assert.equal(locate(group, { route: [0, 'cause'], frame: 0 })?.line, 42);
  assert.equal(locate(group, { route: [1, 'cause'], frame: 0 }), undefined);
  assert.ok(pageMessageSchema.safeParse({ type: 'open', key: 1, place: { route: [0], frame: 0 } }).success);
  for (const message of [
    { type: 'open', key: 1, place: { path: '/shop/other.py', line: 1 } },
    { type: 'open', key: 1, place: { route: ['constructor'], frame: 0 } },
    { type: 'resolve', key: 1, action: 'workbench.action.quit' },
    null,
  ]) {
    assert.equal(pageMessageSchema.safeParse(message).success, false);
  }
});

test('every action has a key', () => {
  assert.deepEqual(Object.keys(shortcutsOf(manifest, 'linux')), actions);
  assert.match(shortcutsOf(manifest, 'darwin').skip ?? '', /^Cmd\+/);
});

test('inline values say what was true, on one short line', () => {
  const values = [
    { name: 'shop', value: '<shop.Shop object at 0x7f47>' },
    { name: 'rows', value: `[\n  ${'1, '.repeat(50)}]` },
  ];
  const statement = { path: '/shop/test_cart.py', line: 7, firstLine: 7, source: '', values };
  const comparing = (left: string, operator: string, right: string) =>
    inlineValues(failure('a', { statement, comparison: { left, operator, right } }));
  const rows = 'rows = [ 1, 1, 1, 1, 1, 1, 1, 1, 1, …';
  assert.equal(comparing('50', '==', '3'), `50 != 3 · ${rows}`);
  assert.equal(comparing('50', '<', '3'), `not 50 < 3 · ${rows}`);
  assert.equal(comparing(`${'x'.repeat(99)}a`, '==', `${'x'.repeat(99)}b`), rows);
});

test('inline values point at the first difference inside nested operands', () => {
  const trees = {
    left: tree({ id: 1, rows: [5, { vat: 7 }] }),
    right: tree({ rows: [5, { vat: 8 }], id: 1 }),
  };
  const comparison = { left: '{…}', operator: '==', right: '{…}', trees };
  assert.equal(inlineValues(failure('a', { comparison })), "['rows'][1]['vat']: 7 != 8");
});
