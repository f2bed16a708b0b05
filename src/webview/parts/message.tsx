// An exception's message and notes.
import { useRemembered } from '../host';
import { withoutColours } from '../model/wording';
import { LongText } from './longText';

const mostLeadingLines = 6;
/** About what fits the two lines that a message gets above a diff. */
const longestBrief = 80;

interface Props {
  id: string;
  text: string;
  /** Our diff follows, so the runner's own diff at the end of the message starts folded. */
  compared?: boolean;
  /** The first difference stands above, so the runner's abridged operands start folded too. */
  explained?: boolean;
}

export function Message({ id, text, compared = false, explained = false }: Props) {
  const [whole, setWhole] = useRemembered<boolean>(id, false);
  if (!text) return null;
  const lines = withoutColours(text).trimEnd().split('\n');
  // What pytest prints above its `assert` line is the test's own message.
  const ownLines = Math.max(
    0,
    lines.findIndex((line) => line.startsWith('assert ')),
  );
  const leading = Math.min(mostLeadingLines, compared ? ownLines + (explained ? 0 : 1) : Infinity);
  const shown = lines.slice(0, whole ? undefined : leading).join('\n');
  const isClamped = compared && (lines.slice(0, leading).join('').length > longestBrief || leading > 2);
  return (
    <>
      <pre class={isClamped && !whole ? 'message brief' : 'message'}>
        <LongText id={id} text={shown} ends={whole ? 5000 : 250} />
      </pre>
      {(lines.length > leading || isClamped) && (
        <button
          class="link small whole"
          aria-expanded={whole}
          onClick={() => {
            setWhole(!whole);
          }}
        >
          {whole ? 'Show less' : 'Show the whole message'}
        </button>
      )}
    </>
  );
}

export function Notes({ id, notes }: { id: string; notes: string[] }) {
  return (
    <>
      {notes.map((note, index) => (
        <pre key={index} class="note">
          <span class="quiet">Note: </span>
          <LongText id={`${id}/${index}`} text={note} ends={500} />
        </pre>
      ))}
    </>
  );
}
