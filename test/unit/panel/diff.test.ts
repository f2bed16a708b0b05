import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import type { ValueTree } from '../../../src/protocol/failure';
import { markChanges } from '../../../src/webview/diff/characters';
import { diffOf, fold } from '../../../src/webview/diff/comparison';
import { textRows, type Row } from '../../../src/webview/diff/rows';
import { valueRows } from '../../../src/webview/diff/values';
import { tree } from './samples';

const seeded = { seed: 20_260_101, numRuns: 300 };
const sides = ['left', 'right'] as const;

function screen(rows: Row[]): string[] {
  return fold(rows).flatMap((row) => {
    if (Array.isArray(row)) return `(${row.length} equal)`;
    const line = (sign: string, text?: string) =>
      text === undefined ? [] : [`${sign} ${'  '.repeat(row.depth)}${text.trimEnd()}`];
    if (row.kind !== 'changed') return line(' ', row.left?.text);
    return [...line('-', row.left?.text), ...line('+', row.right?.text)];
  });
}

function compare(left: unknown, right: unknown): string[] {
  return screen(valueRows(tree(left), tree(right)));
}

function highlights(left: string, right: string): string[] {
  const marked = markChanges(left, right);
  return sides.map((side) =>
    marked[side].map(({ text, changed }) => (changed ? `«${text}»` : text)).join(''),
  );
}

const range = (length: number) => Array.from({ length }, (_, index) => index);

test('dicts are compared by key, whatever their order, down to the value that differs', () => {
  assert.deepEqual(
    compare(
      { id: 7, to: { city: 'Oslo', zip: 150 }, gift: 1 },
      { to: { zip: 151, city: 'Oslo' }, id: 7, vat: 2 },
    ),
    [
      '  {',
      "    'id': 7,",
      "    'to': {",
      "      'city': 'Oslo',",
      "-     'zip': 150,",
      "+     'zip': 151,",
      '    },',
      "-   'gift': 1,",
      "+   'vat': 2,",
      '  }',
    ],
  );
});

test('an inserted item does not shift the rest, and long equal stretches fold', () => {
  assert.deepEqual(compare(range(100), range(100).toSpliced(50, 0, -1)), [
    '  [',
    '(48 equal)',
    '    48,',
    '    49,',
    '+   -1,',
    '    50,',
    '    51,',
    '(48 equal)',
    '  ]',
  ]);
});

test('a changed item is compared with the one that it resembles, not with its neighbour', () => {
  const lamp = { sku: 'lamp', price: 30 };
  assert.deepEqual(compare([{ note: 'gift' }, lamp], [{ ...lamp, price: 35 }]), [
    '  [',
    "-   {'note': 'gift'},",
    '    {',
    "      'sku': 'lamp',",
    "-     'price': 30,",
    "+     'price': 35,",
    '    },',
    '  ]',
  ]);
});

test('sets show the members that one side lacks', () => {
  assert.deepEqual(compare(new Set([1, 2]), new Set([3, 1])), ['  {', '    1,', '-   2,', '+   3,', '  }']);
});

test('objects show their fields, and a different class is a difference', () => {
  const point = (type: string): ValueTree => ({ kind: 'object', type, entries: [['x', tree(1)]] });
  assert.deepEqual(screen(valueRows(point('Point'), point('Spot'))), [
    '- Point(',
    '+ Spot(',
    '    x=1,',
    '  )',
  ]);
});

test('a text within a value is compared by lines', () => {
  assert.deepEqual(compare({ body: 'Hi\nBye' }, { body: 'Hi\nCiao' }).slice(1, -1), [
    `    'body': """`,
    '      Hi',
    '-     Bye',
    '+     Ciao',
    '    """,',
  ]);
});

test('an empty text shows as one, also against several lines', () => {
  assert.deepEqual(compare('', 'a\nb'), ["- ''", "+ 'a\\nb'"]);
});

test('a string and a number that read alike stay apart', () => {
  assert.deepEqual(compare('1', 1), ["- '1'", '+ 1']);
});

test('without a difference in the trees the reprs are compared, and failing that nothing', () => {
  const trees = { left: tree({ a: 1, b: 2 }), right: tree({ b: 2, a: 1 }) };
  assert.deepEqual(screen(diffOf({ operator: '==', left: 'a, b', right: 'b, a', trees }) ?? []), [
    '- a, b',
    '+ b, a',
  ]);
  assert.equal(diffOf({ operator: '==', left: 'nan', right: 'nan' }), undefined);
  assert.equal(diffOf({ operator: '<', left: '2', right: '1' }), undefined);
});

test('characters are marked within a word, but a number that shares little is marked whole', () => {
  assert.deepEqual(highlights('the colour 1050', 'the color 1500'), [
    'the colo«u»r «1050»',
    'the colo«»r «1500»',
  ]);
  assert.deepEqual(highlights('a\r\n', 'a\n'), ['a«\r»\n', 'a«»\n']);
  assert.deepEqual(highlights('abc𝐀', 'abc𝐁'), ['abc«𝐀»', 'abc«𝐁»']);
});

test('a megabyte with one change comes down to a few rows', () => {
  const lines = range(50_000).map((index) => `line number ${index} of it\n`);
  assert.equal(compare(lines.join(''), lines.with(31_000, 'other\n').join('')).length, 8);
});

test('past the limit on edits, items that kept their place still count as equal', () => {
  const changed = range(6000).map((index) => (index % 2 ? -index : index));
  const rows = valueRows(tree(range(6000)), tree(changed));
  assert.equal(rows.filter((row) => row.kind === 'changed').length, 3000);
});

test('property: each side of a text diff is that text, whole, and what is unmarked is common', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', 'word', ' ', '\n', '\r', '𝐀', '𝐁', '😀'),
    size: 'medium',
  });
  const property = fc.property(text, text, (left, right) => {
    const rows = textRows(left, right);
    const marked = markChanges(left, right);
    for (const [side, original] of [['left', left] as const, ['right', right] as const]) {
      assert.equal(rows.map((row) => row[side]?.text ?? '').join(''), original);
      assert.equal(marked[side].map((segment) => segment.text).join(''), original);
      assert.ok(marked[side].every((segment) => !/\p{Cs}/u.test(segment.text)));
    }
    const [leftCommon, rightCommon] = sides.map((side) =>
      marked[side].flatMap(({ text, changed }) => (changed ? [] : text)).join(''),
    );
    assert.equal(leftCommon, rightCommon);
    assert.deepEqual(fold(rows).flat(), rows);
  });
  fc.assert(property, seeded);
});

test('property: each side of a value diff reads back as that value, and only unequal values differ', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.nat(3),
      fc.constantFrom('x', 'y', 'a rather long text, to leave one line'),
      fc.array(tie('value'), { maxLength: 6 }),
      fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value'), { noNullPrototype: true }),
    ),
  }));
  const readBack = (text: string): unknown =>
    JSON.parse(text.replaceAll("'", '"').replace(/,([\]}])/g, '$1'));
  const property = fc.property(value, value, (left, right) => {
    const rows = valueRows(tree(left), tree(right));
    const [leftText = '', rightText = ''] = sides.map((side) =>
      rows.map((row) => row[side]?.text ?? '').join(''),
    );
    assert.deepEqual(readBack(leftText), left);
    assert.deepEqual(readBack(rightText), right);
    assert.equal(
      rows.some((row) => row.kind === 'changed'),
      !isDeepStrictEqual(left, right),
    );
    assert.ok(
      fold(rows).every((block) => !Array.isArray(block) || block.every((row) => row.kind === 'same')),
    );
  });
  fc.assert(property, seeded);
});
