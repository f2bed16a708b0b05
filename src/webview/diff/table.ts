// The words and columns of a table of differing cells, for the page and for text.
import type { Table, TableCell } from '../../protocol/comparison';
import type { Side, SideNames } from './rows';

export interface Column {
  title: string;
  side?: Side;
  text: (cell: TableCell) => string;
}

const number = (count: number) => count.toLocaleString('en');
const mostColumnsNamed = 5;
const longestTitle = 16;

/** A long expression would widen its column. */
export function titlesOf({ left, right }: SideNames): SideNames {
  const fits = (name: string) => name.length <= longestTitle && left !== right;
  return { left: fits(left) ? left : 'Left', right: fits(right) ? right : 'Right' };
}

/** Such as `ndarray, shape (2, 3), float64`. */
export function describeSide({ type, shape, dtype }: Table[Side]): string {
  return `${type}, shape (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), ${dtype}`;
}

export function describeCount({ differing, compared, tolerance, columns, properties }: Table): string {
  const within = tolerance && ` (${tolerance})`;
  if (compared === 0) return 'No cells could be compared.';
  if (differing === 0) {
    const hint = properties.length === 0 ? ' The error message says what differs.' : '';
    return `No cell of ${number(compared)} differs${within}.${hint}`;
  }
  const named = columns.slice(0, mostColumnsNamed).map(([name, count]) => `${number(count)} in ${name}`);
  const where = named.length > 0 ? `: ${named.join(', ')}${columns.length > named.length ? ', …' : ''}` : '';
  const cells = `${number(compared)} ${compared === 1 ? 'cell' : 'cells'}`;
  return `${number(differing)} of ${cells} ${differing === 1 ? 'differs' : 'differ'}${within}${where}.`;
}

export function describeRest({ differing, cells }: Table): string | undefined {
  return differing > cells.length ? `And ${number(differing - cells.length)} more.` : undefined;
}

/** The properties and the cells each make a grid of their own, if there are any. */
export function gridsOf(table: Table, names: SideNames): { columns: Column[]; cells: TableCell[] }[] {
  const has = (field: keyof TableCell) => table.cells.some((cell) => cell[field] !== undefined);
  const optional = (title: string, field: keyof TableCell): Column[] =>
    has(field) ? [{ title, text: (cell) => cell[field] ?? '' }] : [];
  const sides = (['left', 'right'] as const).map((side): Column => ({
    title: titlesOf(names)[side],
    side,
    text: (cell) => cell[side],
  }));
  const place = has('row')
    ? [...optional('Row', 'row'), ...optional('Column', 'column')]
    : optional('Index', 'path');
  return [
    {
      columns: [{ title: 'Property', text: ({ path }: TableCell) => path }, ...sides],
      cells: table.properties,
    },
    { columns: [...place, ...sides, ...optional('Off by', 'difference')], cells: table.cells },
  ].filter(({ cells }) => cells.length > 0);
}

/** In aligned columns, for a fixed-width font. */
export function tableLines(table: Table, names: SideNames): string[] {
  const grids = gridsOf(table, names).flatMap(({ columns, cells }) => {
    const rows = [
      columns.map(({ title }) => title),
      ...cells.map((cell) => columns.map(({ text }) => text(cell))),
    ];
    const widths = columns.map((_, index) => Math.max(...rows.map((row) => row[index]?.length ?? 0)));
    return [
      '',
      ...rows.map((row) =>
        row
          .map((text, index) => text.padEnd(widths[index] ?? 0))
          .join('  ')
          .trimEnd(),
      ),
    ];
  });
  return [
    `${titlesOf(names).left}: ${describeSide(table.left)}`,
    `${titlesOf(names).right}: ${describeSide(table.right)}`,
    describeCount(table),
    ...grids,
    ...[describeRest(table) ?? []].flat(),
  ];
}
