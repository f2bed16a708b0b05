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
  /** How many of its calls are not shown, though it is open. */
  leftOut: number;
  /** The row is expanded, but its child rows have not arrived yet. */
  isWaiting: boolean;
}

/** A row that is open for only some of its calls remembers, under this id, that the user has asked for all. */
export const wholeOf = (id: string) => `${id}/all`;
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
    const isCut = row.leftOut !== undefined;
    const wantsAll = isCut && isOpen(wholeOf(id), false);
    const fetched = loaded.get(rowsBelow(row.key));
    // The rows that were in sight stay as they were opened.
    const all = fetched?.map((each) => row.rows?.find(({ key }) => key === each.key) ?? each);
    const below = wantsAll ? (all ?? row.rows) : (row.rows ?? fetched);
    const open = row.opens && isOpen(id, row.isOpen === true);
    const place = { level: (parent?.level ?? 0) + 1, position: index + 1, siblings: rows.length };
    const leftOut = isCut && open && !wantsAll ? (row.leftOut ?? 0) : 0;
    const isWaiting = open && !(wantsAll ? all : below);
    const shown = { row, id, parent: parent?.id, ...place, isOpen: open, leftOut, isWaiting };
    return [shown, ...(open ? shownRows(below ?? [], loaded, isOpen, shown) : [])];
  });
}
