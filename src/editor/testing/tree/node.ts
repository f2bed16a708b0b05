// The typed data beside each test item, so that nothing is ever read back from an id.
import { hash } from 'node:crypto';
import type * as vscode from 'vscode';
import type { TestCase } from '../../../protocol/result';

export interface TreeNode {
  /** A `definition` is a class, a function, or one case of a function. */
  readonly kind: 'folder' | 'directory' | 'file' | 'definition' | 'subtest';
  readonly parent: this | undefined;
  readonly children: ReadonlyMap<string, this>;
  /** The path of the file or directory, as the runner spells it once the runner has collected it. */
  path: string;
  /** Present on what the runner can run by id. */
  test?: TestCase;
}

export interface TestNode extends TreeNode {
  readonly item: vscode.TestItem;
  /** Its key in its parent's `children`: the name, unless a sibling has that too. */
  readonly key: string;
  readonly children: Map<string, this>;
  /**
   * The latest discovery that found this node or a descendant. It is 0 while the node is known only from the
   * source.
   */
  seen: number;
  /** On a file: the latest discovery that read the file. An older discovery that is still running is out of date. */
  readBy?: number;
  /** Its range is from the open document, which is fresher than what the runner read. */
  placedBySource?: boolean;
}

export function* descendants<Node extends TreeNode>(node: Node): Generator<Node> {
  yield node;
  for (const child of node.children.values()) yield* descendants(child);
}

export function lineage<Node extends TreeNode>(node: Node): Node[] {
  return node.parent ? [...lineage(node.parent), node] : [node];
}

/**
 * A digest, because VS Code refuses an id that holds NUL, and a menu knows an item by this id alone. It is
 * the same in the next window, so that results survive a reload.
 */
export function itemId(parentId: string, key: string): string {
  return hash('sha256', JSON.stringify([parentId, key]), 'base64url').slice(0, 16);
}
