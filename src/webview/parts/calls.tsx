// "How it got here": the recorded calls, their filter, and the way back from the past.
import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Row } from '../../protocol/calls';
import type { Failure } from '../../protocol/failure';
import type { Entry } from '../../protocol/panel';
import { send } from '../host';
import { rowsMatching } from '../model/callRows';
import type { PageState } from '../model/state';
import { shortPlace } from '../model/wording';
import { CallTree } from './callTree';
import { Icon, Section } from './controls';

interface Props {
  state: PageState;
  entry: Entry;
  failure: Failure;
}

const title = 'How it got here';
/** In milliseconds after a key. */
const filterDelay = 150;

export function Calls({ state, entry, failure }: Props) {
  if (!failure.outline) return null;
  const canRestart = entry.paused && failure.actions.includes('restartTest');
  return (
    <Recorded state={state} entry={entry} topRows={failure.outline}>
      {canRestart && failure.isThinned && <LongerRecordingOffer entry={entry} />}
    </Recorded>
  );
}

function LongerRecordingOffer({ entry }: { entry: Entry }) {
  return (
    <p class="quiet">
      Repeats were left out.{' '}
      <button
        class="link"
        onClick={() => {
          send({ type: 'resolve', key: entry.key, action: 'restartTest', record: true });
        }}
      >
        Restart test with a longer recording
      </button>
    </p>
  );
}

type RecordedProps = Omit<Props, 'failure'> & { topRows: Row[]; children: ComponentChildren };

function Recorded({ state, entry, topRows, children }: RecordedProps) {
  const [typed, setTyped] = useState('');
  const filter = typed.trim();
  const matches = state.rows.get(rowsMatching(filter));
  useEffect(() => {
    if (!filter || matches) return undefined;
    const timer = setTimeout(() => send({ type: 'rows', key: entry.key, filter }), filterDelay);
    return () => clearTimeout(timer);
  }, [entry.key, filter, matches]);
  const rows = filter ? matches : topRows;
  const input = topRows.length > 0 && (
    <input
      class="filter"
      type="search"
      placeholder="Filter"
      aria-label="Filter calls by name or value"
      value={typed}
      onInput={(event) => {
        setTyped(event.currentTarget.value);
      }}
    />
  );
  return (
    <Section id="calls" title={title} tools={input}>
      {entry.isEdited && (
        <p class="notice old-code">
          <Icon name="warning" />
          <span>You have edited code since. This recording is of the old code.</span>
        </p>
      )}
      {rows && rows.length > 0 && (
        <CallTree key={filter} owner={entry.key} name={filter} rows={rows} state={state} label={title} />
      )}
      <p class="quiet" role="status">
        {rows?.length === 0 && (filter ? 'No call matches.' : 'The test called none of your own functions.')}
      </p>
      {children}
    </Section>
  );
}

export function PastBar({ state: { moment }, entry }: Omit<Props, 'failure'>) {
  return (
    <div class="past-bar" role="status">
      {moment && (
        <p>
          <Icon name="history" />
          <strong>In the past,</strong> at {shortPlace(moment)}
          <button
            class="link"
            onClick={() => {
              send({ type: 'goTo', key: entry.key });
            }}
          >
            Back to the failure
          </button>
        </p>
      )}
    </div>
  );
}
