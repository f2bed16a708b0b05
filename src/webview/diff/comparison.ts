// Chooses how to compare two operands, and folds what is equal.
import type { Comparison } from '../../protocol/failure';
import { abridge } from '../model/wording';
import { textRows, type Row, type SideNames } from './rows';
import { valueRows } from './values';

/** A row to show, or equal rows to keep out of the way. */
export type Block = Row | Row[];

const context = 2;
const shortestFold = 3;
const longestName = 60;

export const partialNote = 'The values are too large to show whole. These are the first members that differ.';

/** What the test calls the two sides. */
export function namesOf(
  { sources }: Comparison,
  unknown: SideNames = { left: 'Left', right: 'Right' },
): SideNames {
  if (!sources) return unknown;
  return { left: abridge(sources.left, longestName), right: abridge(sources.right, longestName) };
}

/** Undefined where a diff would explain nothing: for another operator, or operands that read the same. */
export function diffOf({ operator, left, right, trees }: Comparison): Row[] | undefined {
  if (operator !== '==') return undefined;
  const differing = (rows: Row[]) => (rows.some((row) => row.kind === 'changed') ? rows : undefined);
  // The reprs show what the trees leave out, such as the order of an OrderedDict.
  return (trees && differing(valueRows(trees.left, trees.right))) ?? differing(textRows(left, right));
}

export function fold(rows: Row[]): Block[] {
  const blocks: Block[] = [];
  for (let start = 0; start < rows.length;) {
    let end = start;
    while (rows[end]?.kind === 'same') end++;
    const from = start + (rows[start - 1]?.kind === 'changed' ? context : 0);
    const to = end - (rows[end]?.kind === 'changed' ? context : 0);
    if (to - from >= shortestFold) {
      blocks.push(...rows.slice(start, from), rows.slice(from, to), ...rows.slice(to, end + 1));
    } else {
      blocks.push(...rows.slice(start, end + 1));
    }
    start = end + 1;
  }
  return blocks;
}
