// The typed data beside each test item, so that nothing is ever read back from an id.
import type * as vscode from 'vscode';
import type { TestCase } from '../../protocol/result';

export interface Outline {
  /** A `definition` is a class, a function, or one case of a function. */
  readonly kind: 'folder' | 'directory' | 'file' | 'definition' | 'subtest';
  readonly parent: this | undefined;
  readonly children: ReadonlyMap<string, this>;
  /** Of the file or directory, as the runner spells it once it has been there. */
  path: string;
  /** Present on what the runner can run by id. */
  test?: TestCase;
}

export interface TestNode extends Outline {
  readonly item: vscode.TestItem;
  readonly children: Map<string, this>;
  /** The latest discovery that came across it or a descendant; 0 while only the source vouches for it. */
  seen: number;
  /** On a file: the latest discovery that read it. An older one that is still running is out of date. */
  readBy?: number;
  /** Its range is from the open document, which is fresher than what the runner read. */
  placedBySource?: boolean;
}

export function* descendants<Node extends Outline>(node: Node): Generator<Node> {
  yield node;
  for (const child of node.children.values()) yield* descendants(child);
}

export function lineage<Node extends Outline>(node: Node): Node[] {
  return node.parent ? [...lineage(node.parent), node] : [node];
}

/** VS Code joins item ids with NUL and refuses one that holds it. Distinct names stay distinct. */
export function itemId(name: string): string {
  return JSON.stringify(name).slice(1, -1) || '"';
}
