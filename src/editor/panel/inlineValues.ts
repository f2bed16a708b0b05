import type { Failure } from '../../protocol/failure';
import { abridge } from '../../webview/model/wording';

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
  if (comparison) {
    const { operator } = comparison;
    const [left, right] = [abridge(comparison.left, longestValue), abridge(comparison.right, longestValue)];
    const opposite = opposites.get(operator);
    // Operands that differ only past the cut would read as a contradiction.
    if (left !== right || !left.endsWith('…')) {
      parts.unshift(opposite ? `${left} ${opposite} ${right}` : `not ${left} ${operator} ${right}`);
    }
  }
  return abridge(parts.join(' · '), longestText).replace(/\p{Cc}/gu, ' ');
}
