// A comparison as plain text: in the unified format, and as two texts for a diff editor.
import type { Comparison } from '../../protocol/comparison';
import { counted } from '../model/wording';
import { diffOf, fold, namesOf, partialNote } from './comparison';
import type { Row, Side, SideNames } from './rows';
import { describeCount, describeSide, tableLines } from './table';

const indented = (text: string, prefix: string) =>
  prefix + text.replace(/\n$/, '').replaceAll('\n', `\n${prefix}`);

/** Undefined where there is no diff. */
export function unifiedDiff(comparison: Comparison): string | undefined {
  const rows = diffOf(comparison);
  if (!rows) return undefined;
  const names = namesOf(comparison, { left: 'left', right: 'right' });
  const lines = fold(rows).flatMap((row) =>
    Array.isArray(row) ? `@@ ${counted(row.length, 'equal line')} @@` : unifiedLines(row, names),
  );
  const note = comparison.partial ? [`# ${partialNote}`] : [];
  return [`--- ${names.left}`, `+++ ${names.right}`, ...lines, ...note].join('\n');
}

function unifiedLines({ kind, depth, left, right, table, note }: Row, names: SideNames): string[] {
  const line = (sign: string, text?: string) =>
    text === undefined ? [] : [indented(text, `${sign} ${'  '.repeat(depth)}`)];
  if (kind !== 'changed') return [...line(' ', left?.text), ...line('#', note)];
  const details = table ? tableLines(table, names).join('\n') : note;
  return [...line('-', left?.text), ...line('+', right?.text), ...line('#', details)];
}

/**
 * Texts that differ only where the comparison failed. A diff editor knows nothing of matchers, so what is
 * equal is written on both sides as the left has it.
 */
export function sideTexts(comparison: Comparison): Record<Side, string> {
  const { trees } = comparison;
  if (trees?.left.kind === 'text' && trees.right.kind === 'text')
    return { left: trees.left.text, right: trees.right.text };
  const rows = trees && diffOf(comparison);
  if (!rows) return comparison;
  const textOf = (side: Side) => rows.flatMap((row) => sideLines(row, side)).join('\n');
  return { left: textOf('left'), right: textOf('right') };
}

function sideLines(row: Row, side: Side): string[] {
  const { kind, depth, table, note } = row;
  const margin = '    '.repeat(depth);
  const cell = kind === 'changed' ? row[side] : row.left;
  if (!cell) return [];
  if (!table) return [indented(cell.text, margin) + (note && side === 'right' ? `  # ${note}` : '')];
  const cells = [...table.properties, ...table.cells].map((each) => `    ${each.path} = ${each[side]}`);
  const heading = depth > 0 ? cell.text : describeSide(table[side]);
  return [heading, `    # ${describeCount(table)}`, ...cells].map((line) => indented(line, margin));
}
