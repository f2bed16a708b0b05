import { useMemo } from 'preact/hooks';
import { markChanges, type Segment } from '../diff/characters';
import type { Cell, Row, Side } from '../diff/rows';
import { Paged } from './controls';
import { LongText } from './longText';

/** Characters that would be invisible, look like a space, or reverse the direction of the text. */
const unseen = /((?![ \n\t])[\p{Cc}\p{Cf}\p{Z}])/u;
const unseenOrBlank = /([\p{Cc}\p{Cf}\p{Z}])/u;
const symbols: Record<string, string> = { ' ': '·', '\t': '→', '\n': '↵', '\r': '\\r' };

export function DiffRow({ id, row }: { id: string; row: Row }) {
  const marked = useMemo(
    () =>
      row.kind === 'changed' && row.left && row.right
        ? markChanges(row.left.text, row.right.text)
        : undefined,
    [row],
  );
  return (
    <div class={row.kind === 'changed' ? 'diff-row changed' : 'diff-row'} style={{ '--depth': row.depth }}>
      {(['left', 'right'] as const).map((side) => {
        const cell = row[side];
        if (!cell) return <div key={side} class="cell absent" />;
        const segments = marked?.[side] ?? [{ text: cell.text, changed: false }];
        return (
          <CellView
            key={side}
            id={id}
            side={side}
            cell={cell}
            segments={segments}
            changed={row.kind === 'changed'}
          />
        );
      })}
    </div>
  );
}

interface CellProps {
  id: string;
  side: Side;
  cell: Cell;
  segments: Segment[];
  changed: boolean;
}

function CellView({ id, side, cell, segments, changed }: CellProps) {
  const Mark = side === 'left' ? 'del' : 'ins';
  return (
    <div class={`cell ${side}`}>
      <span class="label">{cell.label}</span>
      <span class="sign" aria-hidden="true">
        {changed && (side === 'left' ? '−' : '+')}
      </span>
      {changed && <span class="unseen">{side}: </span>}
      <code>
        <Paged id={`${id}/${side}`} items={segments} size={30}>
          {({ text, changed: differs }, index) =>
            !text ? (
              <span key={index} class="gap" />
            ) : differs ? (
              <Mark key={index}>
                <LongText id={`${id}/${side}/${index}`} text={text} ends={150} format={spellOutChange} />
              </Mark>
            ) : (
              <LongText
                key={index}
                id={`${id}/${side}/${index}`}
                text={text}
                ends={changed ? 60 : 30}
                format={spellOut}
              />
            )
          }
        </Paged>
      </code>
    </div>
  );
}

function spellOut(text: string) {
  return withSymbols(text, unseen);
}

/** Spaces and line ends also get symbols where they are the whole change. */
function spellOutChange(text: string) {
  return withSymbols(text, text.trim() === '' ? unseenOrBlank : unseen);
}

function withSymbols(text: string, pattern: RegExp) {
  return text.split(pattern).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <span key={index} class="symbol">
        {symbols[part] ?? escaped(part)}
      </span>
    ),
  );
}

function escaped(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16);
  if (digits.length <= 2) return `\\x${digits.padStart(2, '0')}`;
  return digits.length <= 4 ? `\\u${digits.padStart(4, '0')}` : `\\U${digits.padStart(8, '0')}`;
}
