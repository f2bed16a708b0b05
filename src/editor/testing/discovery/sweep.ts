import type { TestNode } from '../tree/node';
import { inSlices } from '../tree/slices';
import type { TestTree } from '../tree/tree';

/**
 * Removes what `generation` did not see in `scope`, and clears the errors of the rest. Leaves go first,
 * because VS Code removes a whole branch in one stall. `kept` and its tests stay as they are.
 */
export function sweep(
  tree: TestTree,
  scope: TestNode,
  generation: number,
  kept = new Set<TestNode>(),
): Promise<void> {
  function* leavesFirst(node: TestNode): Generator<TestNode> {
    if (node.kind === 'subtest' || kept.has(node) || (node.readBy ?? 0) > generation) return;
    for (const child of node.children.values()) yield* leavesFirst(child);
    yield node;
  }
  return inSlices(leavesFirst(scope), (node) => {
    if (node.item.error) node.item.error = undefined;
    const isGone = node.seen < generation && (!!node.test || node.children.size === 0);
    if (isGone) tree.remove(node);
    return isGone;
  });
}

/** For what is no longer on disk. A file that comes back meanwhile stays. */
export function sweepAway(tree: TestTree, scope: TestNode): Promise<void> {
  return sweep(tree, scope, ++tree.generation);
}
