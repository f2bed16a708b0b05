// The shape of a diff, and the diff of two texts.
import type { Table } from '../../protocol/comparison';
import { align, Effort } from './align';

export type Side = 'left' | 'right';
export type SideNames = Record<Side, string>;

export interface Cell {
  text: string;
  /** A line number, or an item's index in brackets. */
  label?: string;
}

export interface Row {
  /** A `bracket` row is equal too, but never folded: it opens or closes a value that contains a difference. */
  kind: 'same' | 'bracket' | 'changed';
  depth: number;
  left?: Cell;
  right?: Cell;
  /** Why the sides are unequal, where they do not show it. */
  note?: string;
  table?: Table;
}

/** Each line keeps its line end, so that a difference in those shows too. */
function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function textRows(leftText: string, rightText: string, depth = 0, effort = new Effort()): Row[] {
  const [left, right] = [linesOf(leftText), linesOf(rightText)];
  const numbered = left.length > 1 || right.length > 1;
  const cell = (lines: string[], index: number | undefined): Cell | undefined =>
    index === undefined
      ? undefined
      : { text: lines[index] ?? '', label: numbered ? String(index + 1) : undefined };
  return align(left, right, effort).map((pair) => {
    const cells = { left: cell(left, pair.left), right: cell(right, pair.right) };
    return { kind: cells.left?.text === cells.right?.text ? 'same' : 'changed', depth, ...cells };
  });
}
