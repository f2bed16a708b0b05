import type { Comparison, Failure, ValueTree } from '../../protocol/failure';
import { fingerprint, inline } from '../../webview/diff/notation';
import { abridge } from '../../webview/model/wording';

interface Difference {
  /** Such as `['lines'][7].price`. */
  path: string;
  left: ValueTree;
  right: ValueTree;
}

const longestValue = 30;
const longestText = 120;

const opposites = new Map([
  ['==', '!='],
  ['!=', '=='],
  ['in', 'not in'],
  ['not in', 'in'],
  ['is', 'is not'],
  ['is not', 'is'],
]);

/** What was true on the failing line, short enough to stand at its end: `3 != 4 · count = 3`. */
export function inlineValues({ comparison, statement }: Failure): string {
  const parts = (statement?.values ?? []).map(
    ({ name, value }) => `${name} = ${abridge(value, longestValue)}`,
  );
  if (comparison) parts.unshift(...factOf(comparison));
  return abridge(parts.join(' · '), longestText).replace(/\p{Cc}/gu, ' ');
}

function factOf({ operator, trees, ...operands }: Comparison): string[] {
  const inner = trees && firstDifference(trees.left, trees.right);
  const left = abridge(inner ? inline(inner.left) : operands.left, longestValue);
  const right = abridge(inner ? inline(inner.right) : operands.right, longestValue);
  // Operands that differ only past the cut would read as a contradiction.
  if (left === right && left.endsWith('…')) return [];
  const opposite = opposites.get(operator);
  const where = inner ? `${inner.path}: ` : '';
  return [opposite ? `${where}${left} ${opposite} ${right}` : `not ${left} ${operator} ${right}`];
}

/** Goes down through values of the same shape. Undefined where the shapes themselves differ. */
function firstDifference(left: ValueTree, right: ValueTree): Difference | undefined {
  const [ours, theirs] = [stepsOf(left), stepsOf(right)];
  if (ours.size !== theirs.size) return undefined;
  for (const [step, value] of ours) {
    const other = theirs.get(step);
    if (!other) return undefined;
    if (fingerprint(value) === fingerprint(other)) continue;
    const deeper = firstDifference(value, other) ?? { path: '', left: value, right: other };
    return { ...deeper, path: step + deeper.path };
  }
  return undefined;
}

function stepsOf(value: ValueTree): Map<string, ValueTree> {
  if (value.kind === 'list') return new Map(value.items.map((item, index) => [`[${index}]`, item]));
  if (!('entries' in value)) return new Map();
  return new Map(value.entries.map(([key, item]) => [value.kind === 'dict' ? `[${key}]` : `.${key}`, item]));
}
