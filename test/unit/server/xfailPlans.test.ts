// Plans that refuse, ask or remove. What Mark xfail writes is in the mark*.test.ts files.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { XfailTarget } from '../../../src/protocol/failure';
import { planMark } from '../../../src/server/xfail/mark';
import { planRemoval } from '../../../src/server/xfail/remove';
import { applyEdits, caseOf, loadingParser, py, targetOf } from './support';

async function refusal(text: string, target?: Partial<XfailTarget>): Promise<string> {
  const plan = planMark((await loadingParser).parse(text), targetOf(target), 'why');
  assert.ok(plan.status === 'impossible', JSON.stringify(plan));
  return plan.message;
}

async function removal(text: string, target?: Partial<XfailTarget>) {
  const plan = planRemoval((await loadingParser).parse(text), targetOf(target));
  return { status: plan.status, text: 'edits' in plan ? applyEdits(text, plan.edits) : text };
}

test('a test that cannot be found is refused with the cause', async () => {
  assert.match(await refusal('def test_renamed(): pass\n'), /no "def" for test_it.*run it again/);
  assert.match(await refusal('test_it = make_test()\n'), /if it is generated/);
  assert.match(await refusal('def test_it(:\n    pass\n'), /syntax error/);
  assert.match(await refusal('@mark(1,,)\ndef test_it(): pass\n'), /syntax error/);
  assert.match(await refusal('if a:\n  def test_it(): 1\nelse:\n  def test_it(): 2\n'), /several branches/);
});

test('rows that changed since the run are refused', async () => {
  const text = '@pytest.mark.parametrize("a", [0, 1, 2])\ndef test_it(a): pass\n';
  assert.match(await refusal(text, { case: caseOf(['a', 1, 2]) }), /changed since the run/);
});

test('a document that the editor decoded wrongly is refused', async () => {
  assert.match(await refusal('# coding: latin-1\n# caf\uFFFD\ndef test_it(): pass\n'), /Reopen it/);
});

test('a half-typed line in another test is no obstacle', async () => {
  const text = 'import pytest\ndef test_other():\n    x = = 1\ndef test_it(): pass\n';
  const plan = planMark((await loadingParser).parse(text), targetOf(), '');
  assert.ok(plan.status === 'ready');
  assert.match(
    applyEdits(text, plan.edits),
    /= = 1\n@pytest.mark.xfail\(reason="", strict=True\)\ndef test_it/,
  );
});

test('a marker in a variable counts as one, and is removed without the variable', async () => {
  const head = 'import pytest\nknown = pytest.mark.xfail(reason="known")\n';
  const text = `${head}@known\ndef test_it(): pass\n`;
  assert.equal(planMark((await loadingParser).parse(text), targetOf(), 'why').status, 'unchanged');
  assert.deepEqual(await removal(text), { status: 'ready', text: `${head}def test_it(): pass\n` });
});

test('removing takes a marker of several lines, and only the imports that it alone used', async () => {
  const text = py`
    import os
    import sys
    import pytest  # noqa
    from shop import Refused, buy

    @pytest.mark.xfail(
        sys.platform == "win32",
        raises=Refused,
    )  # known
    # About the test.
    def test_it(): buy()
  `;
  assert.deepEqual(await removal(text), {
    status: 'ready',
    text: py`
      import os
      import pytest  # noqa
      from shop import buy

      # About the test.
      def test_it(): buy()
    `,
  });
});

test('removing takes the marker of one case, or without a case those of all', async () => {
  const file = (rows: string) =>
    `import pytest\n@pytest.mark.parametrize("a", [${rows}])\ndef test_it(a): pass\n`;
  const text = file(
    'pytest.param(1, marks=pytest.mark.xfail), pytest.param(2, marks=[pytest.mark.xfail], id="b")',
  );
  assert.deepEqual(await removal(text, { case: caseOf(['a', 1, 2]) }), {
    status: 'ready',
    text: file('pytest.param(1, marks=pytest.mark.xfail), pytest.param(2, id="b")'),
  });
  assert.deepEqual(await removal(text), { status: 'ready', text: file('1, pytest.param(2, id="b")') });
});

test('removing asks when the marker is that of a class, and says so when there is none', async () => {
  const plain = 'class TestIt:\n    def test_it(self): pass\n';
  const target = { names: ['TestIt', 'test_it'] };
  assert.deepEqual(await removal(`@pytest.mark.xfail\n${plain}`, target), { status: 'ask', text: plain });
  assert.deepEqual(await removal(plain, target), { status: 'unchanged', text: plain });
});
