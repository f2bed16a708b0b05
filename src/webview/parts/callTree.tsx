// A tree of calls, with the keys of VS Code's own trees. Choosing a call goes to that moment.
import { useEffect, useRef, useState } from 'preact/hooks';
import { notesOf, resultOf, signatureOf, textOfRow, type Call, type Row } from '../../protocol/calls';
import { recall, remember, send } from '../host';
import { shownRows, wholeOf, type ShownRow } from '../model/callRows';
import type { PageState } from '../model/state';
import { shortPlace } from '../model/wording';
import { Icon } from './controls';

interface Props {
  /** The key of the failure. */
  owner: number;
  /** Keeps this tree's remembered state apart from the state of a tree with another filter. */
  name: string;
  label: string;
  rows: Row[];
  state: PageState;
}

export function CallTree({ owner, name, label, rows, state }: Props) {
  const element = useRef<HTMLDivElement>(null);
  const [focused, setFocused] = useState<string>();
  const [, redraw] = useState({});
  const memory = (id: string) => `calls/${name}${id}`;
  const shown = shownRows(rows, state.rows, (id, atFirst) => recall(memory(id), atFirst));
  const current = shown.find(({ id }) => id === focused) ?? shown[0];

  const setOpen = ({ id }: Pick<ShownRow, 'id'>, open: boolean) => {
    remember(memory(id), open);
    redraw({});
  };
  const showAll = ({ id }: ShownRow) => setOpen({ id: wholeOf(id) }, true);
  const choose = (each: ShownRow) => {
    if (each.row.call) send({ type: 'goTo', key: owner, call: each.row.call.id });
    else if (each.row.opens) setOpen(each, !each.isOpen);
  };
  const focus = (each: ShownRow | undefined) => {
    if (each) element.current?.querySelectorAll<HTMLElement>('[role=treeitem]')[shown.indexOf(each)]?.focus();
  };
  const keysAt = (each: ShownRow): Record<string, () => void> => {
    const next = shown[shown.indexOf(each) + 1];
    return {
      ArrowDown: () => focus(next),
      ArrowUp: () => focus(shown[shown.indexOf(each) - 1]),
      Home: () => focus(shown[0]),
      End: () => focus(shown.at(-1)),
      ArrowRight: () => {
        if (!each.isOpen) setOpen(each, true);
        else if (each.leftOut > 0) showAll(each);
        else focus(next?.parent === each.id ? next : each);
      },
      ArrowLeft: () =>
        each.isOpen ? setOpen(each, false) : focus(shown.find(({ id }) => id === each.parent)),
      Enter: () => choose(each),
      ' ': () => setOpen(each, !each.isOpen),
    };
  };

  return (
    <div class="call-tree" role="tree" aria-label={label} ref={element}>
      {shown.map((each) => (
        <div
          key={each.id}
          class={`call-row${each.row.call && each.row.isOnWay ? ' on-way' : ''}`}
          style={{ '--level': each.level - 1 }}
          role="treeitem"
          tabIndex={each === current ? 0 : -1}
          title={each.row.call && `${textOfRow(each.row)}\n${shortPlace(each.row.call)}`}
          aria-level={each.level}
          aria-posinset={each.position}
          aria-setsize={each.siblings}
          aria-expanded={each.row.opens ? each.isOpen : undefined}
          aria-selected={each.row.call !== undefined && each.row.call.id === state.moment?.callId}
          aria-busy={each.isWaiting}
          onFocus={() => setFocused(each.id)}
          onClick={() => choose(each)}
          onKeyDown={(event) => {
            const act = event.ctrlKey || event.metaKey || event.altKey ? undefined : keysAt(each)[event.key];
            if (!act) return;
            event.preventDefault();
            act();
          }}
        >
          <span
            class="call-twisty"
            onClick={(event) => {
              if (!each.row.opens) return;
              event.stopPropagation();
              setOpen(each, !each.isOpen);
            }}
          >
            {each.row.opens && <Icon name={each.isOpen ? 'chevron-down' : 'chevron-right'} />}
          </span>
          {each.row.call ? (
            <CallText call={each.row.call} isPassedOn={passesOn(each)} />
          ) : (
            <span class="quiet">{textOfRow(each.row)}</span>
          )}
          {each.leftOut > 0 && (
            <span
              class="call-more"
              title="Show all of its calls (Right Arrow)"
              onClick={(event) => {
                event.stopPropagation();
                showAll(each);
              }}
            >
              +{each.leftOut.toLocaleString('en')}
            </span>
          )}
          {each.isWaiting && <Request owner={owner} row={each.row.key} />}
        </div>
      ))}
    </div>
  );
}

function Request({ owner, row }: { owner: number; row: string }) {
  useEffect(() => send({ type: 'rows', key: owner, row }), [owner, row]);
  return null;
}

/** An exception is spelled out once, on the innermost row in sight that it left. */
function passesOn({ row, isOpen }: ShownRow): boolean {
  const raised = row.call?.raised;
  return isOpen && raised !== undefined && (row.rows ?? []).some(({ call }) => call?.raised === raised);
}

function CallText({ call, isPassedOn }: { call: Call; isPassedOn: boolean }) {
  const owner = call.owner && call.name !== '<module>' ? `${call.owner}.` : '';
  const [, name, given] = /^([^(]*)(.*)$/s.exec(signatureOf(call).slice(owner.length)) ?? [];
  const notes = notesOf(call);
  return (
    <span class="call-text">
      <code class="call-signature">
        {owner && <span class="call-owner">{owner}</span>}
        <span class="call-name">{name}</span>
        <span class="call-arguments">{given}</span>
      </code>{' '}
      <code class={call.raised === undefined ? 'call-result' : 'call-result raised'}>
        {isPassedOn ? 'raised' : resultOf(call)}
      </code>
      {notes.length > 0 && <span class="call-notes quiet"> {notes.join(' · ')}</span>}
    </span>
  );
}
