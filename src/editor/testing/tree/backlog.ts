// Tests that were discovered but have no item yet. VS Code takes items more slowly than pytest finds tests.
import type { TestCase } from '../../../protocol/result';
import type { TestNode } from './node';
import { inSlices } from './slices';

/** With more items than this, the window is slow and each garbage collection is a stall. */
export const mostRows = 50_000;

/** What the backlog needs of the tree that owns it. */
interface Owner {
  readonly size: number;
  readonly files: TestNode[];
  find(file: string): TestNode | undefined;
  add(test: TestCase, generation?: number): TestNode;
}

export class Backlog {
  private readonly deferred = new WeakMap<TestNode, TestCase[]>();
  private readonly revealed = new WeakMap<TestNode, Promise<void>>();

  constructor(private readonly tree: Owner) {}

  /** A discovery begins to report `file`. A file that already shows tests is always kept up to date. */
  begin(file: TestNode, mayDefer: boolean): void {
    this.deferred.delete(file);
    // VS Code asks for an item's children only once.
    if (!mayDefer || file.children.size > 0 || this.revealed.has(file)) return;
    this.deferred.set(file, []);
    file.item.canResolveChildren = true;
  }

  /** Returns false if the tests of `file` are not deferred. */
  defer(file: TestNode, test: TestCase): boolean {
    return this.deferred.get(file)?.push(test) !== undefined;
  }

  /** Resolves when each test of `file` has an item. */
  async reveal(file: TestNode): Promise<void> {
    const tests = this.deferred.get(file);
    if (tests) {
      this.deferred.delete(file);
      const { readBy } = file;
      const isCurrent = () => file.readBy === readBy && this.tree.find(file.path) === file;
      this.revealed.set(
        file,
        inSlices(tests, (test) => isCurrent() && void this.tree.add(test, readBy)),
      );
    }
    await this.revealed.get(file);
  }

  /** Reveals one file after the other, because the view's filter finds only tests that have an item. */
  async fill(signal: AbortSignal): Promise<void> {
    const { files } = this.tree;
    const deferred = files.reduce((sum, file) => sum + (this.deferred.get(file)?.length ?? 0), 0);
    if (this.tree.size + deferred > mostRows) return;
    for (const file of files) if (!signal.aborted) await this.reveal(file);
  }
}
