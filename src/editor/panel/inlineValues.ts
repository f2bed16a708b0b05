import type { Comparison, Failure } from '../../protocol/failure';
import { firstDifference } from '../../protocol/firstDifference';
import { inline } from '../../protocol/valueNotation';
import { abridge } from '../../webview/model/wording';

const longestValue = 30;
const longestText = 120;
/** An address tells the user nothing, and there is little room. */
const defaultRepr = /^<\S+ object at 0x\w+>$/;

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
  const parts = (statement?.values ?? [])
    .filter(({ value }) => !defaultRepr.test(value))
    .map(({ name, value }) => `${name} = ${abridge(value, longestValue)}`);
  if (comparison) parts.unshift(...factOf(comparison));
  return abridge(parts.join(' · '), longestText).replace(/\p{Cc}/gu, ' ');
}

function factOf({ operator, trees, ...operands }: Comparison): string[] {
  const inner = trees && firstDifference(trees.left, trees.right);
  const left = abridge(inner ? inline(inner.left) : operands.left, longestValue);
  const right = abridge(inner ? inline(inner.right) : operands.right, longestValue);
  // Operands that differ only after the point where they are cut would look equal.
  if (left === right && left.endsWith('…')) return [];
  const opposite = opposites.get(operator);
  const where = inner ? `${inner.path}: ` : '';
  return [opposite ? `${where}${left} ${opposite} ${right}` : `not ${left} ${operator} ${right}`];
}
