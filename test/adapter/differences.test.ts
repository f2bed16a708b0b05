// What real Python sends for a failed comparison, as the panel and the messages then show it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { after, before, describe, test } from 'node:test';
import { toMarkdown } from '../../src/editor/panel/markdown';
import { describeFailure } from '../../src/editor/testing/tree/failureText';
import type { Comparison } from '../../src/protocol/comparison';
import { describeCount } from '../../src/webview/diff/table';
import { sideTexts, unifiedDiff } from '../../src/webview/diff/texts';
import { caseProject } from '../support/cases';
import { cli, Project, python, testEnv } from '../support/project';
import { debug, Session, shortName } from '../support/session';
import { failed, recordOf } from '../unit/panel/samples';

/** The marked lines of each diff, and its notes. */
const marked: Record<string, string[]> = {
  approx_dict: ["- 'k12': 4.5,", "+ 'k12': 4.0 ± 4.0e-06,"],
  approx_on_the_left: ['- 2 ± 1.0e-05,', '+ 3,'],
  nested_matchers: ['- 5,', '+ <Even>,'],
  extra_item_before_matchers: ["- {'id': 1, 'sku': 'gift', 'n': 9},", "- 'n': 1,", "+ 'n': 2,"],
  missing_key: ["+ 'b': 2,"],
  call: ["- 'to': 'a@b',", "+ 'to': 'c@d',"],
  any_array: ["- 'epochs': 3,", "+ 'epochs': 4,"],
  keywords: ["- 'n': 1,", "+ 'n': 2,"],
  model: ["- city='Oslo',", "+ city='Olso',", '- vip=True,', '+ vip=False,'],
  object_without_eq: ['# Shape has no __eq__, so an instance equals only itself.', '- y=2,', '+ y=3,'],
  equal_fields_without_eq: [
    '- Point(',
    '+ Point(',
    '# Point has no __eq__, so an instance equals only itself.',
  ],
  fields_that_eq_reads: ["- _name='ann',", "+ _name='anne',"],
  cycle: ['# Point has no __eq__, so an instance equals only itself.', '- x=1,', '+ x=2,'],
  nan: ["- 'a': nan,", "+ 'a': nan,", '# NaN equals nothing, not even NaN.'],
  same_members: ['- Tagged([1], tag=a),', '+ Tagged([1], tag=b),'],
  second_of_two: ['- 1,', '+ 0,'],
  too_large: [
    '- 41000: -1.0,',
    '+ 41000: 5857.142857142857,',
    '# The values are too large to show whole. These are the first members that differ.',
  ],
};

/** The count of each table, then its rows. */
const tables: Record<string, string[]> = {
  assert_array_equal: ['1 of 12 cells differs.', '[1, 2]: 6.5, 6.0'],
  assert_allclose: ['1 of 12 cells differs (rtol=0.01, atol=0).', '[2, 3]: 12.0, 11.0'],
  assert_almost_equal: ['1 of 2 cells differs (decimal=2).', '[1]: 2.1, 2'],
  array_equal: ['1 of 12 cells differs.', '[0, 0]: nan, nan'],
  allclose: ['1 of 12 cells differs (rtol=1e-05, atol=0.01).', '[2, 3]: 12.0, 11.0'],
  all: ['1 of 4 cells differs.', "[1, 1]: 'c', 'b'"],
  approx: ['1 of 3 cells differs (rel=1e-06, abs=1e-12).', '[1]: 1.0, 2.0'],
  shape: ['No cells could be compared.', '.shape: (2, 3), (3, 2)'],
  masked: ['1 of 3 cells differs.', '[1]: 9, 2'],
  assert_true: ['1 of 2 cells differs.', '[1]: 2, 3'],
  frame: [
    "3 of 9 cells differ (rtol=1e-05, atol=1e-08): 1 in 'price', 1 in 'count', 1 in 'name'.",
    ".loc['a', 'count']: 100001, 100000",
    ".loc['b', 'price']: 2.75, 2.5",
    ".loc['b', 'name']: 'cow', 'bee'",
  ],
  frame_dtype: ['No cell of 9 differs (rtol=1e-05, atol=1e-08).', "['count'].dtype: float64, int64"],
  frame_like: ["1 of 9 cells differs (rtol=1e-05, atol=1e-08): 1 in 'count'.", ".loc['c', 'count']: 4.0, 3"],
  frame_shape: [
    "1 of 6 cells differs (rtol=1e-05, atol=1e-08): 1 in 'price'.",
    '.shape: (2, 4), (3, 3)',
    ".columns (on one side only): ['tax'], []",
    ".index (on one side only): [], ['b']",
    ".loc['c', 'price']: 9.0, nan",
  ],
  equals: ["1 of 9 cells differs: 1 in 'price'.", ".loc['b', 'price']: 2.0, 2.5"],
  series: ['1 of 3 cells differs.', ".name: 'sold', 'sales'", ".loc['2026-01-02']: <NA>, 2"],
  index: ['1 of 2 cells differs.', "[1]: 'b', 'c'"],
};

for (const mode of ['Run', 'Debug']) {
  describe(mode, () => {
    let session: Session;
    let close: () => Promise<void>;
    before(async () => {
      session = new Session({ after: (end) => (close = end as typeof close) }, caseProject('differences'));
      await session.launch({ noDebug: mode === 'Run', args: ['--tb=no'] }, (client) => client.setFilters({}));
      await session.end();
    });
    after(() => close());
    const failureOf = (name: string) =>
      session.failures.find(({ testId, evidence }) => !evidence && shortName(testId) === `test_${name}`)!;
    const comparisonOf = (name: string): Comparison => failureOf(name).comparison!;

    test('a diff marks only what made the comparison fail', () => {
      const actual = Object.keys(marked).map((name) => {
        const lines = unifiedDiff(comparisonOf(name))!.split('\n').slice(2);
        return [name, lines.filter((line) => /^[-+#]/.test(line)).map((line) => line.replace(/ +/, ' '))];
      });
      assert.deepEqual(Object.fromEntries(actual), marked);
    });

    test('arrays, frames and series give the cells that fail their assertion', () => {
      const actual = Object.keys(tables).map((name) => {
        const table = comparisonOf(name).trees!.left.table!;
        const rows = [...table.properties, ...table.cells].map(
          (each) => `${each.path}: ${each.left}, ${each.right}`,
        );
        return [name, [describeCount(table), ...rows]];
      });
      assert.deepEqual(Object.fromEntries(actual), tables);
    });

    test('a table is bounded, and counts the rest', () => {
      const { left, cells, differing } = comparisonOf('many').trees!.left.table!;
      assert.deepEqual(
        [left, cells.length, differing],
        [{ type: 'ndarray', shape: [100, 100], dtype: 'uint8' }, 100, 10_000],
      );
      assert.deepEqual(cells[0], { path: '[0, 0]', left: '1', right: '2', difference: '-1' });
    });

    test('the sides carry their source text, and keep their reprs', () => {
      const names = [
        'approx_dict',
        'assert_allclose',
        'keywords',
        'second_of_two',
        'chain',
        'all',
        'equals',
        'call',
      ];
      assert.deepEqual(
        names.map((name) => Object.values(comparisonOf(name).sources ?? {})),
        [
          ['got', 'pytest.approx(want)'],
          ['got', 'want'],
          ['got', '{"id": mock.ANY, "n": 2}'],
          ['sorted(rows, reverse=True)', '[2, 0]'],
          ['value', 'high'],
          ['got', '["a", "b"]'],
          ['stock(price=[1.5, 2.0, None])', 'stock()'],
          [],
        ],
      );
      const { left, right } = comparisonOf('assert_true');
      assert.deepEqual([left, right], ['array([1, 2])', 'array([1, 3])']);
    });

    test("a test's message begins with the first difference", () => {
      const names = [
        'approx_dict',
        'extra_item_before_matchers',
        'missing_key',
        'model',
        'nested_in_assert_equal',
      ];
      assert.deepEqual(
        names.map((name) => describeFailure({ failure: failureOf(name), count: 1 }).split('\n')[0]),
        [
          "First difference at ['k12']: 4.5 != 4.0 ± 4.0e-06",
          "First difference at [0]: {'id': 1, 'sku': 'gift', 'n': 9} != (missing)",
          "First difference at ['b']: (missing) != 2",
          "First difference at .address.city: 'Oslo' != 'Olso'",
          "First difference at ['b'][1, 0]: 0.0 != 4.0",
        ],
      );
    });

    test('Copy as Markdown holds the table', () => {
      const record = recordOf(failed(failureOf('assert_allclose')));
      const expected = [
        '`First difference at [2, 3]: 12.0 != 11.0`',
        '',
        '```text',
        'got: ndarray, shape (3, 4), float64',
        'want: ndarray, shape (3, 4), float64',
        '1 of 12 cells differs (rtol=0.01, atol=0).',
        '',
        'Index   got   want  Off by',
        '[2, 3]  12.0  11.0  +1',
        '```',
      ];
      const markdown = toMarkdown(record, record.all()[0]!);
      assert.equal(/### Comparison\n\n([^]*)\n\n### Traceback/.exec(markdown)?.[1], expected.join('\n'));
    });

    test('the texts for a diff editor differ only in the lines that failed', () => {
      const differing = (name: string) => {
        const texts = sideTexts(comparisonOf(name));
        const right = texts.right.split('\n');
        return texts.left.split('\n').flatMap((line, index) => (line === right[index] ? [] : line.trim()));
      };
      assert.deepEqual(differing('approx_dict'), ["'k12': 4.5,"]);
      assert.deepEqual(differing('assert_allclose'), ['[2, 3] = 12.0']);
    });
  });
}

test('assertpoint run prints the first difference of each test that fails', () => {
  const project = new Project({
    'test_it.py': `
      import pytest

      def test_long():
          assert {"log": "x" * 100 + "abc"} == {"log": "x" * 100 + "abd"}

      def test_excused():
          assert [1] == [2], "later"
    `,
  });
  const rules = JSON.stringify([{ when: '"later" in str(_exc)', outcome: 'pass' }]);
  const { stdout } = spawnSync(process.execPath, [cli, 'run', '--python', python, '--outcome-rules', rules], {
    cwd: project.root,
    env: testEnv,
    encoding: 'utf8',
  });
  const near = 'x'.repeat(18);
  assert.deepEqual(stdout.match(/^.*\n {2}First difference.*/gm), [
    `FAILED test_it.py::test_long\n  First difference at ['log']: …${near}abc' != …${near}abd'`,
  ]);
});

test("nothing is evaluated twice, a green test's values are left alone, and numpy is not imported", async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      import sys, pytest

      calls = []

      class Loud:
          def __eq__(self, other):
              calls.append("eq")
              return False

          def __repr__(self):
              calls.append("repr")
              return "Loud()"

      def made(value):
          calls.append(value)
          return [value]

      class Holder:
          @property
          def items(self):
              return made(2)

      def test_green():
          with pytest.raises(AssertionError):
              if not [Loud()] == [Loud()]:
                  raise AssertionError
          assert calls == ["eq"]

      def test_red():
          calls.clear()
          assert made(1) == Holder().items

      def test_afterwards():
          assert calls == [1, 2]
          assert not {"numpy", "pandas", "pydantic"} & set(sys.modules)
    `,
  });
  const stop = await session.stop();
  const { description } = await session.request('exceptionInfo', { threadId: stop.threadId });
  assert.equal(description, 'First difference at [0]: 1 != 2');
  await session.resolve(stop, 'resume');
  await session.end();
  assert.deepEqual(session.outcomes, { test_green: 'passed', test_red: 'failed', test_afterwards: 'passed' });
});

test('arrays, frames, lists and dicts are tagged for the data viewer', async (t) => {
  const session = await debug(t, {
    'test_it.py': `
      import numpy, pandas

      def test_it():
          array, frame, series = numpy.zeros(2), pandas.DataFrame(), pandas.Series([1])
          rows, names, number = [1], {"a": 1}, 1
          assert False
    `,
  });
  const stop = await session.stop();
  const { scopes } = await session.request('scopes', { frameId: stop.frames[0]!.id });
  const { variables } = await session.request('variables', {
    variablesReference: scopes[0].variablesReference,
  });
  const tagged = (variables as Record<string, string>[]).filter(
    (each) => each.__vscodeVariableMenuContext === 'viewableInDataViewer',
  );
  assert.deepEqual(
    tagged.map((each) => `${each.evaluateName}: ${each.type}`),
    ['array: ndarray', 'frame: DataFrame', 'names: dict', 'rows: list', 'series: Series'],
  );
});

test("a failure in pandas' Cython code is no error of the application's", async (t) => {
  const source =
    'import pandas as pd\n\ndef test_a():\n    pd.testing.assert_series_equal(pd.Series([1.0]), pd.Series([2.0]))';
  const { failure } = await (await debug(t, { 'test_it.py': source })).stop();
  const compiled = failure.exception.frames.filter(({ path }) => path.endsWith('.pyx'));
  assert.deepEqual([...new Set(compiled.map(({ library }) => library))], [true]);
  assert.equal(failure.raisedAt, undefined);
});
