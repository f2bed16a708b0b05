import type { TestNode } from '../tree/node';

/**
 * Shows which tests are running, in place of `TestRun.enqueued` and `started`. When a run ends early, VS Code
 * turns each test in those states into Skipped, and Rerun Failed Tests forgets that it had failed.
 */
export class Spinners {
  private readonly spinning = new Set<TestNode>();

  show(node: TestNode): void {
    // On a project's row, the spinner stands for its discovery.
    if (node.kind === 'folder' || this.spinning.has(node)) return;
    this.spinning.add(node);
    node.item.busy = true;
  }

  hide(node: TestNode): void {
    if (this.spinning.delete(node)) node.item.busy = false;
  }

  hideAll(): void {
    for (const node of this.spinning) this.hide(node);
  }
}
