// The judge of a wrapped marker is a real formatter, which must find nothing to change.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { planRemoval } from '../../../src/server/xfail/remove';
import { writeXfailMarks } from '../../../src/server/xfail/writeMarks';
import {
  applyEdits,
  askPython,
  caseOf,
  loadingParser,
  makeProject,
  py,
  runPython,
  targetOf,
  wasmDirectory,
} from './support';

const inFunction = { names: ['test_it'] };
const sources = {
  plain: ['def test_it():\n    assert False\n', inFunction],
  method: ['class TestIt:\n    def test_it(self):\n        assert False\n', { names: ['TestIt', 'test_it'] }],
  inline: [
    '@pytest.mark.parametrize("a", [1, 2])\ndef test_it(a):\n    assert a == 1\n',
    { case: caseOf(['a', 1, 2]) },
  ],
  alone: [
    '@pytest.mark.parametrize("a", [2])\ndef test_it(a):\n    assert a == 1\n',
    { case: caseOf(['a', 0, 1]) },
  ],
  opened: [
    `@pytest.mark.parametrize(\n    "a", [1, pytest.param("${'long '.repeat(4)}", marks=[pytest.mark.a, pytest.mark.b])]\n)\ndef test_it(a):\n    assert a == 1\n`,
    { case: caseOf(['a', 1, 2]) },
  ],
  rows: [
    py`
      @pytest.mark.parametrize(
          "a, b",
          [
              (1, 1),  # the same
              (1, 2),
          ],
      )
      def test_it(a, b):
          assert a == b
    `,
    { case: caseOf(['a,b', 1, 2]) },
  ],
} satisfies Record<string, [string, object]>;

const reasons = [3, 30, 55, 120].map((length) => 'x'.repeat(length));
const configurations = {
  'the usual length': {},
  'ruff.toml': { 'ruff.toml': 'line-length = 120\n' },
  'pyproject.toml': {
    'pyproject.toml': '[tool.other]\nline-length = 200\n\n[tool.ruff]\nsrc = ["a"]\nline-length = 79\n',
  },
};

for (const [name, configuration] of Object.entries(configurations)) {
  test(`markers are wrapped as Ruff wraps them, by ${name}`, async (context) => {
    const cases = Object.entries(sources).flatMap(([shape, [source, target]]) =>
      reasons.map((reason) => ({
        file: `tests/test_${shape}_${reason.length}.py`,
        text: `import pytest\n\n\n${source}`,
        target,
        reason,
      })),
    );
    const folder = makeProject(context, {
      ...configuration,
      ...Object.fromEntries(cases.map(({ file, text }) => [file, text])),
    });
    const marks = cases.map(({ file, target, reason }) => ({
      testId: file,
      reason,
      target: targetOf({ ...target, path: join(folder, file) }),
    }));
    for (const message of await writeXfailMarks(marks, wasmDirectory)) assert.match(message, /^Marked/);
    const { status, stdout, stderr } = runPython(['-m', 'ruff', 'format', '--diff', '--no-cache', '.'], {
      cwd: folder,
    });
    assert.equal(status, 0, stdout + stderr);

    const parser = await loadingParser;
    const unmarked = marks.map(({ target }) => {
      const text = readFileSync(target.path, 'utf8');
      const plan = planRemoval(parser.parse(text), target);
      return 'edits' in plan ? applyEdits(text, plan.edits) : text;
    });
    const lastStatements =
      'import ast, json, sys; print(json.dumps([ast.unparse(ast.parse(t).body[-1]) for t in json.load(sys.stdin)]))';
    assert.deepEqual(
      askPython(lastStatements, unmarked),
      askPython(
        lastStatements,
        cases.map(({ text }) => text),
      ),
    );
  });
}
