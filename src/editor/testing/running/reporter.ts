// Writes the events of one run into a TestRun.
import type * as vscode from 'vscode';
import type { RunEvent } from '../../../protocol/dap';
import type { Failure } from '../../../protocol/failure';
import type { Outcome, Subtest, TestResult } from '../../../protocol/result';
import { asLabel } from '../../plainText';
import { describeFailure, gistOf, groupFailures } from '../tree/failureText';
import type { TestNode } from '../tree/node';
import { inSlices } from '../tree/slices';
import { annotate, type TestTree } from '../tree/tree';
import { toFileCoverage } from './coverage';
import { failureMessage, plainMessage } from './messages';
import { Spinners } from './spinners';
import type { XfailOffers } from './xfailOffers';

/** Each spinner costs a message to the window, and only so many rows are visible. */
const mostSpinnersAtStart = 100;

export class Reporter {
  readonly problems: string[] = [];
  /** The nodes by the ids of this run, which may differ from the ids in the tree. */
  readonly nodes = new Map<string, TestNode>();

  /** By test: the failures that no message has shown yet. */
  private readonly failures = new Map<string | null, Map<string, Failure>>();
  private readonly repeats = new Map<string, number>();
  private readonly finished = new Set<string>();
  private readonly spinners = new Spinners();
  private readonly subtestWork: Promise<void>[] = [];

  constructor(
    private readonly tree: TestTree,
    private run: vscode.TestRun,
    private readonly offers: XfailOffers,
  ) {}

  get hasResults(): boolean {
    return this.finished.size > 0;
  }

  receive({ event, body }: RunEvent): void {
    switch (event) {
      case 'assertpoint/started':
        // A plugin may run a test again, and the new result must not count as a late result.
        this.finished.delete(body.test.id);
        this.spinners.show(this.remember(body.test.id, this.tree.addFromRun(body.test)));
        break;
      case 'assertpoint/failure':
        this.failures.set(
          body.testId,
          (this.failures.get(body.testId) ?? new Map<string, Failure>()).set(body.id, body),
        );
        break;
      case 'assertpoint/repeated':
        this.repeats.set(body.failureId, body.count);
        break;
      case 'assertpoint/result':
        this.report(body);
        break;
      case 'assertpoint/coverage':
        this.run.addCoverage(toFileCoverage(body));
        break;
      case 'assertpoint/problem':
        this.problems.push(body.message);
        this.print(`${body.message}\n`);
        break;
      case 'output':
        this.print(body.output);
        break;
    }
  }

  /** From now on, results go to this TestRun, and replace the earlier ones. */
  moveTo(run: vscode.TestRun): void {
    this.run = run;
    this.finished.clear();
    this.failures.clear();
  }

  /** Shows that the run is under way, while Python starts. */
  expect(picked: TestNode[], tests: TestNode[]): void {
    for (const node of [picked, tests].filter(({ length }) => length <= mostSpinnersAtStart).flat())
      this.spinners.show(node);
  }

  /** At the run's end. Resolves when everything received has reached the TestRun. */
  async flush(): Promise<void> {
    this.spinners.hideAll();
    await Promise.all(this.subtestWork);
  }

  private remember(testId: string, node: TestNode): TestNode {
    this.nodes.set(testId, node);
    return node;
  }

  private report(result: TestResult): void {
    const { testId, outcome, test, path } = result;
    if (!test && path && this.tree.project.isInner(path)) return;
    const node = test ? this.tree.addFromRun(test) : path ? this.tree.file(path) : this.tree.root;
    this.tree.markSeen(node, this.tree.generation);
    this.spinners.hide(this.remember(testId, node));
    const { item } = node;
    const late = this.finished.has(testId);
    this.finished.add(testId);

    const red = outcome === 'failed' || outcome === 'errored';
    const failures = [...(this.failures.get(testId)?.values() ?? [])].filter(
      ({ id, evidence }) => evidence || result.failureIds.includes(id),
    );
    const groups = groupFailures(failures, this.repeats);
    const decisive = groups.find(({ failure }) => !failure.evidence)?.failure;
    const note = noteOn(result);
    if (test) annotate(node, note);
    if (test && (decisive || !late)) this.offers.record(node, result, decisive);

    const messages: vscode.TestMessage[] = [];
    if (red) {
      this.failures.delete(testId);
      if (!decisive && !late) messages.push(plainMessage(withoutFailure(result), item));
      for (const group of groups) {
        messages.push(failureMessage(group, item, group.failure === decisive ? result.remarks : []));
      }
      for (const message of messages)
        message.contextValue = this.offers.contextOf(node) ?? message.contextValue;
    }
    this.setState(item, outcome, messages, result.duration);

    const captured = late ? [] : result.output.map(({ name, text }) => `--- ${name} ---\n${text.trimEnd()}`);
    // VS Code takes messages only from a test that failed.
    const unshown = red || late ? [] : groups.map(describeFailure);
    const lines = [...(note ? [note] : []), ...result.remarks, ...unshown, ...captured];
    if (lines.length > 0) this.print(`\n${asLabel(testId)}\n${lines.join('\n')}\n`, item);
    if (test && !late) this.listSubtests(node, result.subtests);
  }

  private listSubtests(test: TestNode, subtests: Subtest[]): void {
    if (subtests.length === 0 && test.children.size === 0) return;
    const gone = new Set([...test.children.values()].filter(({ kind }) => kind === 'subtest'));
    const listing = inSlices(subtests.entries(), ([index, { label, outcome, report }]) => {
      const node = this.tree.subtest(test, `${index} ${label}`, label);
      // Labels can repeat, and their order is the order they ran in.
      node.item.sortText = String(index);
      gone.delete(node);
      this.setState(node.item, outcome, [plainMessage(report ? `${gistOf(report)}\n\n${report}` : outcome)]);
    });
    this.subtestWork.push(listing.then(() => inSlices(gone, (node) => this.tree.remove(node))));
  }

  private setState(
    item: vscode.TestItem,
    outcome: Outcome,
    messages: vscode.TestMessage[],
    duration?: number,
  ): void {
    if (outcome === 'failed') this.run.failed(item, messages, duration);
    else if (outcome === 'errored') this.run.errored(item, messages, duration);
    else if (outcome === 'passed' || outcome === 'xpassed') this.run.passed(item, duration);
    else this.run.skipped(item);
  }

  private print(text: string, item?: vscode.TestItem): void {
    this.run.appendOutput(text.replace(/\r?\n/g, '\r\n'), undefined, item);
  }
}

/** VS Code has no state for xfail and no place for a reason, so they stand beside the test's name. */
function noteOn({ outcome, reason, unexpectedPass }: TestResult): string | undefined {
  const word = unexpectedPass ? 'xpassed' : outcome;
  if (word !== 'skipped' && word !== 'xfailed' && word !== 'xpassed') return undefined;
  return asLabel(reason ? `${word}: ${reason}` : word);
}

/** For a verdict that no exception explains, such as a crash or a strict xfail that passed. */
function withoutFailure({ outcome, report, remarks, unexpectedPass }: TestResult): string {
  const headline = unexpectedPass ? 'This test is marked xfail, but it passes.' : report && gistOf(report);
  const parts = new Set([headline, ...remarks, report?.trim()].filter(Boolean));
  return [...parts].join('\n\n') || `The test ${outcome}. See the run's output.`;
}
