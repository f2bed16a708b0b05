// What failed, in which test, and where things stand.
import { useMemo } from 'preact/hooks';
import type { Failure, ValueTree } from '../../protocol/failure';
import type { Entry } from '../../protocol/panel';
import type { TestResult } from '../../protocol/result';
import { firstDifference } from '../diff/firstDifference';
import { inline } from '../diff/notation';
import { send, useRemembered } from '../host';
import { abridge, describeOrigins, fateOf, phases, withoutColours } from '../model/wording';
import { Icon, IconButton, SourceLink } from './controls';
import { LongText } from './longText';

const mostLeadingLines = 6;

export function statusOf(entry: Entry, failure: Failure): string {
  if (!entry.paused) return fateOf(entry);
  if (failure.kind === 'caught') return 'Paused on a caught exception';
  return failure.live ? 'Paused' : 'Paused post-mortem';
}

export function FateIcon({ entry: { paused, action, outcome } }: { entry: Entry }) {
  if (paused) return <Icon name="debug-pause" />;
  if (action === 'xfail' || outcome === 'xfailed') return <Icon name="bookmark" />;
  if (action === 'skipTest' || outcome === 'skipped') return <Icon name="circle-slash" />;
  if (action === 'skip' || action === 'skipAlways') return <Icon name="redo" />;
  return <Icon name={outcome === 'passed' ? 'pass' : 'error'} />;
}

export function Summary({ entry, failure, result }: { entry: Entry; failure: Failure; result?: TestResult }) {
  const { exception, origin } = failure;
  const reason = result?.reason ? [`Reason: ${result.reason}`] : [];
  const remarks = new Set([...failure.remarks, ...(result?.remarks ?? []), ...reason]);
  return (
    <div class="summary">
      <div class="title">
        <h1 title={entry.testId ?? undefined}>
          {entry.title.split(/(?<=[_./])|(?=\[)/).flatMap((word) => [word, <wbr />])}
        </h1>
        <IconButton
          icon="copy"
          label="Copy as Markdown"
          onClick={() => {
            send({ type: 'copy' });
          }}
        />
      </div>
      <p class="facts">
        <span class={entry.paused ? 'status paused' : 'status'}>
          <FateIcon entry={entry} />
          {statusOf(entry, failure)}
        </span>
        {entry.testId !== null && <span>Raised {phases[failure.phase]}</span>}
        {entry.count > 1 && <span>{entry.count.toLocaleString('en')} times</span>}
        {origin.source !== 'test' && (
          <span>
            {describeOrigins(origin)}
            {origin.startedAt && (
              <>
                , started at <SourceLink owner={entry.key} place="startedAt" at={origin.startedAt} />
              </>
            )}
          </span>
        )}
      </p>
      <div class="error">
        <strong class="error-type">{exception.type}</strong>
        <Message id="message" text={exception.message} compared={failure.comparison !== undefined} />
        {failure.comparison?.trees && <FirstDifference {...failure.comparison.trees} />}
        <Notes id="notes" notes={exception.notes} />
      </div>
      {[...remarks].map((remark) => (
        <p key={remark} class="notice remark">
          <Icon name="info" />
          <span>{remark}</span>
        </p>
      ))}
    </div>
  );
}

/** The runner's message shortens nested operands, often just where they differ. */
function FirstDifference({ left, right }: { left: ValueTree; right: ValueTree }) {
  const text = useMemo(() => {
    const found = firstDifference(left, right);
    if (!found) return undefined;
    const [ours, theirs] = [found.left, found.right].map((value) => abridge(inline(value), 60));
    return abridge(found.path, 120) + (ours === theirs ? '' : `: ${ours} != ${theirs}`);
  }, [left, right]);
  if (text === undefined) return null;
  return (
    <p class="note">
      First difference at <code>{text}</code>
    </p>
  );
}

/** With `compared`, the runner's own diff at the end of the message starts folded: a better one follows. */
export function Message({ id, text, compared = false }: { id: string; text: string; compared?: boolean }) {
  const [whole, setWhole] = useRemembered<boolean>(id, false);
  const lines = withoutColours(text).trimEnd().split('\n');
  const throughAssert = Math.max(1, lines.findIndex((line) => line.startsWith('assert ')) + 1);
  const leading = Math.min(mostLeadingLines, compared ? throughAssert : Infinity);
  if (!text) return null;
  return (
    <>
      <pre class="message">
        <LongText
          id={id}
          text={lines.slice(0, whole ? undefined : leading).join('\n')}
          ends={whole ? 5000 : 250}
        />
      </pre>
      {lines.length > leading && (
        <button
          class="link small"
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
