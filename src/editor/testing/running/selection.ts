// Turns the items that the user picked into the ids and paths that the runner gets.
import { descendants, lineage, type TreeNode } from '../tree/node';

export interface Selection<Node> {
  /** Empty means all. */
  tests: string[];
  exclude: string[];
  /** The tests that are expected to report. */
  expected: Node[];
}

/** Undefined when nothing is left to run. */
export function select<Node extends TreeNode>(
  included: Node[],
  excluded: Node[],
): Selection<Node> | undefined {
  const left = new Set(excluded);
  const picked = outermost(included).filter((node) => !lineage(node).some((each) => left.has(each)));
  const tests = picked.flatMap((node) => [...namesOf(node, left, true)]);
  const everything = picked.some((node) => node.kind === 'folder');
  if (!everything && tests.length === 0) return undefined;
  return {
    tests: everything ? [] : [...new Set(tests)],
    exclude: outermost(excluded.filter(({ kind }) => kind !== 'subtest')).flatMap((node) => [
      ...namesOf(node, new Set(), false),
    ]),
    expected: picked.flatMap((node) => [...testsIn(node, left)]),
  };
}

/** Drops what another node contains. A subtest stands for its test, as it cannot run alone. */
export function outermost<Node extends TreeNode>(nodes: Node[]): Node[] {
  const all = new Set(nodes.map((node) => (node.kind === 'subtest' ? (node.parent ?? node) : node)));
  return [...all].filter((node) => !lineage(node).some((each) => each !== node && all.has(each)));
}

/** True if the ids that `node` stands for can change with its file, or are not known yet. */
export function needsFreshIds(node: TreeNode): boolean {
  return node.kind === 'definition' && !node.test;
}

function countTests(node: TreeNode): number {
  let count = 0;
  for (const each of descendants(node)) if (each.test) count++;
  return count;
}

/** A directory is named by its files: given its path, the runner would look past the project's `testpaths`. */
function* namesOf(node: TreeNode, left: ReadonlySet<TreeNode>, widen: boolean): Generator<string> {
  if (left.has(node)) return;
  if (node.test) yield node.test.id;
  else if (node.kind === 'file') yield node.path;
  // The runner could not read the file. Running all of it shows why.
  else if (node.kind === 'definition' && widen && countTests(node) === 0) yield node.path;
  else
    for (const child of node.children.values())
      yield* namesOf(child, left, widen && node.kind !== 'definition');
}

function* testsIn<Node extends TreeNode>(node: Node, left: ReadonlySet<Node>): Generator<Node> {
  if (left.has(node)) return;
  if (node.test) yield node;
  else for (const child of node.children.values()) yield* testsIn(child, left);
}
