import { useMemo } from 'preact/hooks';
import type { Comparison } from '../../protocol/failure';
import { diffOf, fold, namesOf, partialNote } from '../diff/comparison';
import type { Row, SideNames } from '../diff/rows';
import { send, useRemembered } from '../host';
import { counted } from '../model/wording';
import { CellTable } from './cellTable';
import { Icon, IconButton, Paged } from './controls';
import { DiffRow } from './diffRow';
import { LongText } from './longText';

const rowsAtOnce = 100;

export function ComparisonView({ owner, comparison }: { owner: number; comparison: Comparison }) {
  const diff = useMemo(() => {
    const rows = diffOf(comparison);
    return rows && { blocks: fold(rows), gutter: gutterOf(rows) };
  }, [comparison]);
  const id = `${owner}/diff`;
  if (!diff) return <Operands id={id} comparison={comparison} />;
  const names = namesOf(comparison);
  return (
    <div class="diff" style={{ '--gutter': `${diff.gutter}ch` }}>
      <div class="diff-head">
        <span class="legend left" title={comparison.sources?.left}>
          − {names.left}
        </span>
        <span class="legend right" title={comparison.sources?.right}>
          + {names.right}
        </span>
        <IconButton
          icon="diff"
          label="Open in the diff editor"
          onClick={() => {
            send({ type: 'compare', key: owner });
          }}
        />
      </div>
      <Paged id={id} items={diff.blocks} size={rowsAtOnce}>
        {(block, index) =>
          Array.isArray(block) ? (
            <Fold key={index} id={`${id}/${index}`} rows={block} />
          ) : (
            <ExplainedRow key={index} id={`${id}/${index}`} row={block} names={names} />
          )
        }
      </Paged>
      {comparison.partial && <p class="diff-note">{partialNote}</p>}
    </div>
  );
}

function ExplainedRow({ id, row, names }: { id: string; row: Row; names: SideNames }) {
  const { table, note, depth } = row;
  return (
    <>
      {!table && <DiffRow id={id} row={row} />}
      {/* Inside another value, a table needs its key. */}
      {table && depth > 0 && <DiffRow id={id} row={{ ...row, kind: 'bracket' }} />}
      {table && <CellTable id={id} table={table} names={names} />}
      {note && <p class="diff-note">{note}</p>}
    </>
  );
}

function gutterOf(rows: Row[]): number {
  return rows.reduce(
    (widest, { left, right }) => Math.max(widest, left?.label?.length ?? 0, right?.label?.length ?? 0),
    0,
  );
}

function Fold({ id, rows }: { id: string; rows: Row[] }) {
  const [open, setOpen] = useRemembered<boolean>(id, false);
  return (
    <>
      <button
        class="diff-fold"
        aria-expanded={open}
        onClick={() => {
          setOpen(!open);
        }}
      >
        <Icon name={open ? 'fold' : 'unfold'} />
        {counted(rows.length, rows[0]?.left?.text.endsWith('\n') ? 'equal line' : 'equal item')}
      </button>
      {open && (
        <Paged id={id} items={rows} size={rowsAtOnce}>
          {(row, index) => <DiffRow key={index} id={`${id}/${index}`} row={row} />}
        </Paged>
      )}
    </>
  );
}

function Operands({ id, comparison }: { id: string; comparison: Comparison }) {
  const { left, right, operator } = comparison;
  const names = namesOf(comparison);
  return (
    <>
      <p class="explanation">
        Expected <code>{`${names.left} ${operator} ${names.right}`}</code>
        {operator === '==' && '. They print the same, so look at their types and at __eq__'}.
      </p>
      <dl class="operands">
        <dt>{names.left}</dt>
        <dd>
          <LongText id={`${id}/left`} text={left} ends={400} />
        </dd>
        <dt>{names.right}</dt>
        <dd>
          <LongText id={`${id}/right`} text={right} ends={400} />
        </dd>
      </dl>
    </>
  );
}
