// The run's failures by group, with what was done about each.
import type { Entry } from '../../protocol/panel';
import { send, useRemembered } from '../host';
import type { Group } from '../model/groups';
import { counted, fateOf, repeatIcons, repeatVerbs, shortPlace } from '../model/wording';
import { Badge, goToSection, IconButton, Paged, Section, Twisty } from './controls';
import { FateIcon } from './summary';

interface Props {
  groups: Group[];
  shown: number;
  canRepeat: boolean;
}

const largestOpenAtFirst = 3;

const sizeOf = (groups: Group[]) => groups.reduce((sum, { length }) => sum + length, 0);

/** The list is at the end of the page, so the top says that it is there. */
export function FailureListLink({ groups }: { groups: Group[] }) {
  const size = sizeOf(groups);
  if (size < 2) return null;
  return (
    <button
      class="link"
      onClick={() => {
        goToSection('failure-list');
      }}
    >
      {counted(size, 'failure')}
      {groups.length < size && ` in ${counted(groups.length, 'group')}`}
    </button>
  );
}

export function FailureList({ groups, ...props }: Props) {
  const size = sizeOf(groups);
  // A single failure of a long run is worth repeating alone too.
  if (size < 2 && !props.canRepeat) return null;
  const tools = props.canRepeat && <Repeat what="failures" name="all failures" />;
  return (
    <Section id="failure-list" title="Failures in this run" count={size} tools={tools}>
      <Paged id="failure-list" items={groups} size={20}>
        {(group) => <GroupView key={group[0].groupId} group={group} {...props} />}
      </Paged>
    </Section>
  );
}

function GroupView({ group, shown, canRepeat }: Omit<Props, 'groups'> & { group: Group }) {
  const [newest] = group;
  const id = `group/${newest.groupId}`;
  // Negative until the user decides, so that a group folds as it grows.
  const [toggled, setToggled] = useRemembered<number>(id, -1);
  const open = toggled < 0 ? group.length <= largestOpenAtFirst : toggled === 1;
  const isSingle = group.length === 1;
  const tools = canRepeat && newest.testId !== null && (
    <Repeat what={newest.key} name={isSingle ? 'this test' : 'this group'} />
  );
  const sameMessage = group.every(({ headline }) => headline === newest.headline);
  return (
    <div class="group">
      <div class="group-head">
        {isSingle ? (
          <Row entry={newest} shown={shown} detail={detailOf(newest)} />
        ) : (
          <Twisty
            open={open}
            onToggle={(next) => {
              setToggled(Number(next));
            }}
          >
            <span class="failure-list-title">
              <Badge>{group.length.toLocaleString('en')}</Badge> <strong>{newest.type}</strong>
              {newest.place && ` at ${shortPlace(newest.place)}`}
            </span>
            <span class="failure-list-detail" title={newest.headline}>
              {newest.headline && !sameMessage && 'such as: '}
              {newest.headline}
            </span>
          </Twisty>
        )}
        {tools}
      </div>
      {open && !isSingle && (
        <div class="nested">
          <Paged id={id} items={group} size={20}>
            {(entry) => (
              <Row key={entry.key} entry={entry} shown={shown} detail={sameMessage ? '' : entry.headline} />
            )}
          </Paged>
        </div>
      )}
    </div>
  );
}

function detailOf({ place, type, headline }: Entry): string {
  return `${place ? `${shortPlace(place)} · ` : ''}${type}${headline && `: ${headline}`}`;
}

function Row({ entry, shown, detail }: { entry: Entry; shown: number; detail: string }) {
  return (
    <button
      class="failure-list-row"
      title={entry.testId ?? undefined}
      aria-current={entry.key === shown}
      onClick={() => {
        send({ type: 'show', key: entry.key });
      }}
    >
      <FateIcon entry={entry} />
      <span class="failure-list-title">{entry.title}</span>
      <span class="failure-list-fate">{fateOf(entry)}</span>
      {detail && <span class="failure-list-detail">{detail}</span>}
    </button>
  );
}

function Repeat({ what, name }: { what: 'failures' | number; name: string }) {
  return (
    <span class="tools">
      {(['run', 'debug'] as const).map((mode) => (
        <IconButton
          key={mode}
          icon={repeatIcons[mode]}
          label={`${repeatVerbs[mode]} ${name}`}
          onClick={() => {
            send({ type: 'repeat', mode, what });
          }}
        />
      ))}
    </span>
  );
}
