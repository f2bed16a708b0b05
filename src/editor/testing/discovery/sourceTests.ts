// Gutter icons from an open document's source, ahead of the runner and while the user types.
import type * as vscode from 'vscode';
import type { SourceTest } from '../../../protocol/lsp';
import { toRange } from '../../languageServer';
import { descendants, type TestNode } from '../tree/node';
import { place, type TestTree } from '../tree/tree';

/**
 * With `guess`, tests that the runner has not reported are added. Without `guess`, known tests only get their
 * positions.
 */
export function showSourceTests(tree: TestTree, uri: vscode.Uri, tests: SourceTest[], guess: boolean): void {
  const file = guess && tests.length > 0 ? tree.file(uri.fsPath) : tree.find(uri.fsPath);
  if (!file) return;
  const present = new Set<TestNode>();
  for (const { names, range } of tests) {
    const node = guess ? tree.definition(file, names) : findDefinition(file, names);
    if (!node) continue;
    present.add(node);
    node.placedBySource = true;
    place(node, toRange(range));
    for (const child of node.children.values()) {
      if (child.test?.case !== undefined) place(child, node.item.range);
    }
  }
  for (const node of [...descendants(file)].reverse()) {
    const guessed = node.seen === 0 && node.kind !== 'subtest';
    if (guessed && node.children.size === 0 && !(guess && present.has(node))) tree.remove(node);
  }
}

/** From now on, the runner's line numbers are newer than the document's. */
export function forgetSource(tree: TestTree, uri: vscode.Uri): void {
  const file = tree.find(uri.fsPath);
  if (file) for (const node of descendants(file)) node.placedBySource = false;
}

function findDefinition(file: TestNode, names: string[]): TestNode | undefined {
  return names.reduce<TestNode | undefined>((parent, name) => parent?.children.get(name), file);
}
