import type { ComponentChildren } from 'preact';
import { useRemembered } from '../host';
import { counted } from '../model/wording';

interface Props {
  id: string;
  text: string;
  /** How many characters to show at each end. */
  ends: number;
  format?: (text: string) => ComponentChildren;
}

/** Laying out a megabyte of text would stall the page, so it comes in growing steps. */
const firstStep = 10_000;

/** Text of any length, with its middle folded. */
export function LongText({ id, text, ends, format = (part) => part }: Props) {
  const [revealed, setRevealed] = useRemembered<number>(`${id}/revealed`, 0);
  const from = characterStart(text, ends + revealed);
  const to = characterStart(text, text.length - ends);
  if (to - from <= ends) return <>{format(text)}</>;
  return (
    <>
      {format(text.slice(0, from))}
      <button
        class="ellipsis"
        title="Show more"
        onClick={() => {
          setRevealed(Math.max(firstStep, revealed * 4));
        }}
      >
        ⋯ {counted(to - from, 'character')} ⋯
      </button>
      {format(text.slice(to))}
    </>
  );
}

function characterStart(text: string, at: number): number {
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}
