// The run's failures, newest first, with what was done about each.
import type { Entry } from '../../protocol/panel';
import { send } from '../host';
import { fateOf, shortPlace } from '../model/wording';
import { Paged, Section } from './controls';
import { FateIcon } from './summary';

export function History({ entries, shown }: { entries: ReadonlyMap<number, Entry>; shown: number }) {
  const listed = [...entries.values()].filter((entry) => entry.listed).sort((a, b) => b.key - a.key);
  if (listed.length < 2) return null;
  return (
    <Section id="history" title="Failures in this run" count={listed.length}>
      <Paged id="history" items={listed} size={20}>
        {(entry) => (
          <button
            key={entry.key}
            class="history-row"
            aria-current={entry.key === shown}
            onClick={() => {
              send({ type: 'show', key: entry.key });
            }}
          >
            <FateIcon entry={entry} />
            <span class="history-title">{entry.title}</span>
            <span class="history-fate">{fateOf(entry)}</span>
            <span class="history-detail">
              {entry.place && `${shortPlace(entry.place)} · `}
              {entry.type}
              {entry.headline && `: ${entry.headline}`}
            </span>
          </button>
        )}
      </Paged>
    </Section>
  );
}
