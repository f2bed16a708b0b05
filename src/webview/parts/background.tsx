// The exceptions of the test's threads, workers and tasks.
import { useEffect } from 'preact/hooks';
import type { Failure } from '../../protocol/failure';
import type { Entry } from '../../protocol/panel';
import { send, useRemembered } from '../host';
import { groupByOrigin, isMinor, total, type OriginGroup, type Repeats } from '../model/background';
import { abridge, counted, describeOrigins, nameOf } from '../model/wording';
import { ComparisonView } from './comparison';
import { Badge, Disclosure, goToSection, Icon, Paged, Section, SourceLink } from './controls';
import { Message, Notes } from './message';
import { ExceptionLabel, Traceback } from './traceback';

type Details = ReadonlyMap<number, Failure>;

const groupsOpenAtFirst = 3;

/** A background exception is often the real cause, so it is named at the top, where it shows without scrolling. */
export function BackgroundNotice({ entries }: { entries: Entry[] }) {
  const serious = entries.filter((entry) => !isMinor(entry));
  const first = serious.find((entry) => !entry.evidence) ?? serious[0];
  if (!first) return null;
  const others = total(serious) - 1;
  return (
    <p class="notice background-notice">
      <Icon name="warning" />
      <span>
        {describeOrigins(first.origin)} raised{' '}
        <ExceptionLabel type={first.type} headline={abridge(first.headline, 100)} />
        {' · '}
        <button
          class="link"
          onClick={() => {
            goToSection('background');
          }}
        >
          {others > 0 ? `Show it and ${others.toLocaleString('en')} more` : 'Show it'}
        </button>
      </span>
    </p>
  );
}

export function Background({ entries, details }: { entries: Entry[]; details: Details }) {
  if (entries.length === 0) return null;
  const title = entries.every(isMinor) ? 'Warnings and logged exceptions' : 'Threads and workers';
  return (
    <Section id="background" title={title} count={total(entries)}>
      <Paged id="background" items={groupByOrigin(entries)} size={10}>
        {(group, index) => (
          <Group key={group.first.key} group={group} details={details} open={index < groupsOpenAtFirst} />
        )}
      </Paged>
    </Section>
  );
}

function Group({ group, details, open }: { group: OriginGroup; details: Details; open: boolean }) {
  const { key, origin } = group.first;
  return (
    <div class="origin">
      <div class="origin-head">
        <h3>{group.title}</h3>
        {group.exceptions.length > 1 && <span class="quiet">{counted(group.count, 'exception')}</span>}
        {origin.startedAt && (
          <span class="quiet">
            started at <SourceLink owner={key} place="startedAt" at={origin.startedAt} />
          </span>
        )}
      </div>
      <Paged id={`${key}/group`} items={group.exceptions} size={10}>
        {(repeats, index) => (
          <div key={repeats.first.key} class="background-exception">
            <Disclosure
              id={`${repeats.first.key}/open`}
              initiallyOpen={open && index === 0 && !isMinor(repeats.first)}
              label={<RepeatsLabel repeats={repeats} named={group.mixed} />}
            >
              <Occurrences repeats={repeats} details={details} />
            </Disclosure>
          </div>
        )}
      </Paged>
    </div>
  );
}

function RepeatsLabel({ repeats: { first, entries, count }, named }: { repeats: Repeats; named: boolean }) {
  return (
    <span>
      <ExceptionLabel type={first.type} headline={first.headline} />{' '}
      {count > 1 && <Badge>×{count.toLocaleString('en')}</Badge>}{' '}
      {varies(entries) && <span class="quiet">with varying messages </span>}
      {named && entries.length === 1 && <span class="quiet">in {nameOf(first.origin)} </span>}
      {first.evidence && !isMinor(first) && (
        <span class="tag" title="Shown with the test, but not itself a reason for it to fail">
          evidence
        </span>
      )}
    </span>
  );
}

function varies(entries: Entry[]): boolean {
  return entries.some(({ headline }) => headline !== entries[0]?.headline);
}

function Occurrences({ repeats: { first, entries }, details }: { repeats: Repeats; details: Details }) {
  const [chosen, choose] = useRemembered(`${first.key}/occurrence`, first.key);
  const failure = details.get(chosen);
  const withMessages = varies(entries);
  useEffect(() => {
    if (!failure) send({ type: 'load', key: chosen });
  }, [chosen, failure]);
  return (
    <>
      {entries.length > 1 && (
        <label class="occurrence">
          Show
          <select
            value={chosen}
            onChange={(event) => {
              choose(Number(event.currentTarget.value));
            }}
          >
            {entries.map(({ key, origin, headline }, index) => (
              <option key={key} value={key}>
                {`#${index + 1} in ${nameOf(origin)}${withMessages ? `: ${abridge(headline, 60)}` : ''}`}
              </option>
            ))}
          </select>
        </label>
      )}
      {failure && <Occurrence key={chosen} owner={chosen} failure={failure} headline={first.headline} />}
    </>
  );
}

function Occurrence({ owner, failure, headline }: { owner: number; failure: Failure; headline: string }) {
  const { exception, comparison, remarks } = failure;
  return (
    <>
      {exception.message !== headline && (
        <Message id={`${owner}/message`} text={exception.message} compared={comparison !== undefined} />
      )}
      <Notes id={`${owner}/notes`} notes={[...exception.notes, ...remarks]} />
      {comparison && <ComparisonView owner={owner} comparison={comparison} />}
      <Traceback owner={owner} exception={exception} />
    </>
  );
}
