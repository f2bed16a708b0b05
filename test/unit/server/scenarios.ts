// Runs a table of Mark xfail scenarios: the edit as text, then the marked files under real pytest.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { XfailTarget } from '../../../src/protocol/failure';
import { planMark } from '../../../src/server/xfail/mark';
import { planRemoval } from '../../../src/server/xfail/remove';
import { applyEdits, loadingParser, makeProject, pytestOutcomes, targetOf } from './support';

export interface Scenario {
  /** The file as a diff: a line that starts with `+ ` is added, one with `- ` removed, one with two spaces stays. */
  diff: string;
  target?: Partial<XfailTarget>;
  asks?: RegExp;
  /** pytest's progress letters for the marked file; `x` if absent. */
  outcomes?: string;
  /** Remove xfail does not lead back to the same text. */
  oneWay?: boolean;
}

function sideOf(diff: string, without: '+' | '-'): string {
  const lines = diff.split('\n').filter((line) => !line.startsWith(without));
  return lines.map((line) => line.slice(2)).join('\n');
}

export function checkScenarios(
  scenarios: Record<string, Scenario>,
  modules: Record<string, string> = {},
): void {
  const marked: Record<string, string> = {};
  const expected: Record<string, string> = {};

  Object.entries(scenarios).forEach(([title, { diff, target: changes, asks, outcomes, oneWay }], index) => {
    const path = changes?.path ?? `test_${index}.py`;
    expected[path] = outcomes ?? 'x';
    void test(title, async () => {
      const parser = await loadingParser;
      const target = targetOf({ ...changes, path });
      const before = sideOf(diff, '+');
      const plan = planMark(parser.parse(before), target, 'why');
      assert.ok('edits' in plan, JSON.stringify(plan));
      const after = applyEdits(before, plan.edits);
      marked[path] = after;
      assert.equal(after, sideOf(diff, '-'));
      assert.match(plan.status === 'ask' ? plan.question : plan.status, asks ?? /^ready$/);
      assert.equal(planMark(parser.parse(after), target, 'again').status, 'unchanged');

      if (oneWay) return;
      const removal = planRemoval(parser.parse(after), target);
      assert.ok('edits' in removal, JSON.stringify(removal));
      assert.equal(applyEdits(after, removal.edits), before);
    });
  });

  void test('pytest takes each marker as it was meant', (context) => {
    assert.deepEqual(pytestOutcomes(makeProject(context, { ...modules, ...marked })), expected);
  });
}

/** A diff from a template in which the signs stand six spaces in. */
export function diff(strings: TemplateStringsArray, ...values: string[]): string {
  return String.raw(strings, ...values)
    .replace(/^\n| +$/g, '')
    .replace(/^ {6}/gm, '');
}
