// The cells in which two arrays or frames differ.
import type { Table, TableCell } from '../../protocol/comparison';
import type { SideNames } from '../diff/rows';
import { describeCount, describeRest, describeSide, gridsOf, titlesOf, type Column } from '../diff/table';
import { useRemembered } from '../host';
import { LongText } from './longText';

const rowsAtFirst = 10;

export function CellTable({ id, table, names }: { id: string; table: Table; names: SideNames }) {
  const [isWhole, setWhole] = useRemembered<boolean>(`${id}/whole`, false);
  const grids = gridsOf(table, names);
  const isCut = !isWhole && grids.some(({ cells }) => cells.length > rowsAtFirst);
  const [left, right] = [describeSide(table.left), describeSide(table.right)];
  const rest = describeRest(table);
  return (
    <div class="cell-table">
      <p class="cell-count">{describeCount(table)}</p>
      {left === right ? (
        <p class="quiet">Both: {left}</p>
      ) : (
        <>
          <p class="quiet">{`${titlesOf(names).left}: ${left}`}</p>
          <p class="quiet">{`${titlesOf(names).right}: ${right}`}</p>
        </>
      )}
      {grids.map(({ columns, cells }, index) => (
        <Grid
          key={index}
          id={`${id}/${index}`}
          columns={columns}
          cells={isCut ? cells.slice(0, rowsAtFirst) : cells}
        />
      ))}
      {isCut ? (
        <button
          class="link more"
          onClick={() => {
            setWhole(true);
          }}
        >
          {rest ? `Show the first ${table.cells.length}` : 'Show all'}
        </button>
      ) : (
        rest && <p class="quiet">{rest}</p>
      )}
    </div>
  );
}

function Grid({ id, columns, cells }: { id: string; columns: Column[]; cells: TableCell[] }) {
  return (
    <table>
      <thead>
        <tr>
          {columns.map(({ title }, index) => (
            <th key={index} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {cells.map((cell, row) => (
          <tr key={row}>
            {columns.map(({ side, text }, index) => (
              <td key={index} class={side}>
                <code>
                  <LongText id={`${id}/${row}/${index}`} text={text(cell)} ends={60} />
                </code>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
