// Mark xfail for a test that failed, and Remove xfail for one that passes in spite of its marker.
import * as errors from '../../../protocol/errors';
import type { ExceptionInfo, Failure, XfailTarget } from '../../../protocol/failure';
import type { TestResult } from '../../../protocol/result';
import { setContext } from '../../contextKeys';
import { showInformation } from '../../notify';
import type { XfailEditor } from '../../xfail/editor';
import { askXfailReason } from '../../xfail/reason';
import type { TestNode } from '../tree/node';

export class XfailOffers {
  private readonly failed = new Map<
    TestNode,
    { target: XfailTarget; exception: Pick<ExceptionInfo, 'type' | 'message'> }
  >();
  private readonly xpassed = new Map<TestNode, XfailTarget>();
  private readonly announced = new WeakSet<TestNode>();

  constructor(private readonly editor: XfailEditor) {}

  record(node: TestNode, result: TestResult, failure: Failure | undefined): void {
    this.failed.delete(node);
    this.xpassed.delete(node);
    const { outcome, unexpectedPass, xfailTarget } = result;
    if (unexpectedPass) {
      if (xfailTarget) this.xpassed.set(node, xfailTarget);
    } else if (failure?.xfailTarget && (outcome === 'failed' || outcome === 'errored')) {
      const { type, message } = failure.exception;
      this.failed.set(node, { target: failure.xfailTarget, exception: { type, message } });
    }
  }

  /** The `contextValue` that gives a test's messages their button. */
  contextOf(node: TestNode): string | undefined {
    if (this.xpassed.has(node)) return 'assertpoint.xpassed';
    return this.failed.has(node) ? 'assertpoint.markable' : undefined;
  }

  /** Brings the menus up to date, and points out each unexpected pass once. */
  async publish(): Promise<void> {
    this.updateMenus();
    const fresh = [...this.xpassed.keys()].filter((node) => !this.announced.has(node));
    for (const node of fresh) this.announced.add(node);
    if (!fresh[0]) return;
    const text =
      fresh.length === 1
        ? `${fresh[0].item.label} is marked xfail, but it passes now.`
        : `${fresh[0].item.label} and ${fresh.length - 1} more are marked xfail, but they pass now.`;
    if (await showInformation(text, 'Remove xfail'))
      await this.remove(fresh.filter((node) => this.xpassed.has(node)));
  }

  async mark(node: TestNode): Promise<void> {
    const offer = this.failed.get(node);
    if (!offer) throw errors.noFailureToMark(node.item.label);
    const reason = await askXfailReason(offer.exception);
    if (reason === undefined) return;
    await this.editor.apply([{ kind: 'mark', target: offer.target, reason }]);
  }

  async remove(nodes: TestNode[]): Promise<void> {
    const byParent = new Map<TestNode | undefined, XfailTarget[]>();
    for (const node of nodes) {
      const target = this.xpassed.get(node);
      if (!target) throw errors.noUnexpectedPass(node.item.label);
      const siblings = byParent.get(node.parent) ?? [];
      siblings.push(target);
      byParent.set(node.parent, siblings);
    }
    const targets = [...byParent.values()].flatMap(asWholeFunction);
    await this.editor.apply(targets.map((target) => ({ kind: 'remove', target })));
  }

  private updateMenus(): void {
    const menuId = ({ item }: TestNode) => item.id;
    setContext('failedTests', [...this.failed.keys()].map(menuId));
    setContext('xpassedTests', [...this.xpassed.keys()].map(menuId));
  }
}

/** When all cases of a function pass, a marker that they share can be removed without a question for each case. */
function asWholeFunction(siblings: XfailTarget[]): XfailTarget[] {
  const [first] = siblings;
  return first?.case?.total === siblings.length ? [{ ...first, case: undefined }] : siblings;
}
