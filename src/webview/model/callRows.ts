// The rows of "How it got here" that are in sight, as one list.
import type { Row } from '../../protocol/calls';

export interface ShownRow {
  row: Row;
  /** Unique, since a filter can show one call both as a match and below another. */
  id: string;
  parent?: string;
  level: number;
  position: number;
  siblings: number;
  isOpen: boolean;
  /** The row is expanded, but its child rows have not arrived yet. */
  isWaiting: boolean;
}

export const rowsBelow = (key: string) => `row ${key}`;
export const rowsMatching = (filter: string) => `filter ${filter}`;

export function shownRows(
  rows: Row[],
  loaded: ReadonlyMap<string, Row[]>,
  isOpen: (id: string, atFirst: boolean) => boolean,
  parent?: ShownRow,
): ShownRow[] {
  return rows.flatMap((row, index) => {
    const id = `${parent?.id ?? ''}/${row.key}`;
    const below = row.rows ?? loaded.get(rowsBelow(row.key));
    const open = row.opens && isOpen(id, row.isOpen === true);
    const place = { level: (parent?.level ?? 0) + 1, position: index + 1, siblings: rows.length };
    const shown = { row, id, parent: parent?.id, ...place, isOpen: open, isWaiting: open && !below };
    return [shown, ...(open ? shownRows(below ?? [], loaded, isOpen, shown) : [])];
  });
}

export function allRows(rows: Row[]): Row[] {
  return rows.flatMap((row) => [row, ...allRows(row.rows ?? [])]);
}
