// Finds the line that last changed a variable or a member: by assigning it, or by changing what it holds.
import path from 'node:path';
import { byThatLine } from '../protocol/recording';
import type { Found } from './expressions';
import { countBefore, lastBefore, type Recording, type Step, type Version } from './recording';
import { Value } from './values';

export interface Change {
  /** When the change was noticed. */
  time: number;
  /** The line that made it, if that is certain. */
  step?: Step;
  /** Otherwise where the stretch begins in which it fell, or the line that brought the value into sight. */
  likely?: Step;
  /** Without a `step`: what is known, as a sentence about the expression. */
  doubt?: (expression: string) => string;
}

/** A version that differs from the one before it. */
interface Noticed {
  version: Version;
  /** As in the log. */
  since: number;
}

const mostObjects = 5000;

const placeOf = ({ call, line }: Step) => `${path.basename(call.function.path)}:${line}`;

/** Returns undefined if the value has not changed since it was first recorded. */
export function lastChangeOf(found: Found): Change | undefined {
  const { value } = found;
  const parts = partsOf(value);
  const changes = [lastAssignment(found), ...parts.map(lastVersionOf)].flatMap((each) => each ?? []);
  const look = changes.reduce((latest, { version }) => Math.max(latest, version.look), -1);
  const last = changes.filter(({ version }) => version.look === look);
  // What else that look has found happened no later.
  const exact = last.find(({ since, version }) => since === byThatLine && version.cause)?.version;
  const change = exact ? { time: exact.time, step: exact.cause } : stretchOf(value.recording, last, changes);
  if (parts.length <= mostObjects && parts.every(({ isWhole }) => isWhole)) return change;
  const likely = change?.step ?? change?.likely;
  const seen = likely ? ` The last that was seen is at or after ${placeOf(likely)}.` : '';
  return {
    time: change?.time ?? value.time,
    likely: value.isWhole ? likely : undefined,
    doubt: (name) => `The last change of ${name} is not known, since not all of it was recorded.${seen}`,
  };
}

function stretchOf(recording: Recording, last: Noticed[], all: Noticed[]): Change | undefined {
  const { time, cause } = last[0]?.version ?? {};
  if (time === undefined) return undefined;
  const since = Math.max(...last.map((each) => each.since));
  // The look at that time was made for the step that follows it.
  const from = since > 0 ? stepAt(recording, since) : undefined;
  const to = cause ?? lastBefore(recording.steps, time);
  if (from && to) {
    const stretch =
      from === to ? `at or after ${placeOf(from)}` : `between ${placeOf(from)} and ${placeOf(to)}`;
    const doubt = (name: string) => `${name} last changed ${stretch}, by a line that is not known.`;
    return { time, likely: from.time < time ? from : to, doubt };
  }
  const earlier = all.filter((each) => each.since !== 0 && each.version.cause).map(({ version }) => version);
  const seen = earlier.reduce<Version | undefined>(
    (a, b) => (a && a.time > b.time ? a : b),
    undefined,
  )?.cause;
  if (seen && to) {
    const doubt = (name: string) =>
      `${name} changed at or before ${placeOf(seen)}. Whether it did again up to ${placeOf(to)} is not known.`;
    return { time, likely: seen, doubt };
  }
  if (!cause) return undefined;
  const doubt = (name: string) =>
    `${name} was first seen after ${placeOf(cause)}. Whether that line or an earlier one set it is not known.`;
  return { time, likely: cause, doubt };
}

/** The line that ran just after a look. A call's ending is followed by the rest of its caller's line. */
function stepAt({ steps }: Recording, time: number): Step | undefined {
  const count = countBefore(steps, time);
  const [before, after] = [steps[count - 1], steps[count]];
  const end = before?.call.end?.time ?? 0;
  return before && time <= end && end < (after?.time ?? Infinity)
    ? (before.caller ?? before)
    : (after ?? before);
}

function versionsOf({ recording, number, time }: Value): Version[] {
  const all = recording.versions.get(number) ?? [];
  return all.slice(0, countBefore(all, time));
}

/** The last version of the holder in which the member is another value than before. */
function lastAssignment({ holder, pick }: Found): Noticed | undefined {
  const { recording, number, time } = holder;
  const versions = versionsOf(holder);
  // A key is told by its text now, since it may not have been checked then.
  const read = (version: Version) => pick(new Value(recording, number, time, version));
  let version = versions.pop();
  let now = version && read(version);
  for (let earlier; version && (earlier = versions.pop()); version = earlier) {
    const before = earlier.type && read(earlier);
    if (!before || !now || !isSame(before, now))
      return { version, since: sinceOf(holder, version, earlier, pick) };
    now = before;
  }
  return version && { version, since: sinceOf(holder, version, undefined, pick) };
}

function sinceOf(holder: Value, version: Version, earlier: Version | undefined, pick: Found['pick']): number {
  const { recording, number, time } = holder;
  const call = recording.calls.get(number);
  if (earlier && !earlier.type) return 0;
  if (!call) {
    // An item can come into the recorded part of a long container without being new in it.
    const isCut = earlier && !new Value(recording, number, time, earlier).isWhole;
    return isCut && !pick(new Value(recording, number, time, earlier)) ? 0 : version.since;
  }
  // Several variables can have this value, and any of them may be the one that is meant.
  const names = holder
    .attributes()
    .flatMap(({ name, value }) => (value.number === pick(holder)?.number ? name : []));
  const shared = names.filter((name) => call.function.cells.includes(name));
  // A closure starts with what the outer function has assigned.
  if (!earlier) return shared.some((name) => !call.function.parameters.includes(name)) ? 0 : version.since;
  const { cause } = version;
  const isOwn =
    shared.length === 0 && cause?.call === call && !recording.hasGapBetween(cause.time, version.time);
  return isOwn ? byThatLine : version.since;
}

/** Equal constants are the same, unless their texts are cut. */
function isSame(one: Value, other: Value): boolean {
  const text = one.constant?.text;
  return (
    one.number === other.number ||
    (text !== undefined && text === other.constant?.text && !text.endsWith('more]'))
  );
}

function lastVersionOf(value: Value): Noticed | undefined {
  const versions = versionsOf(value);
  const member = (number: number) => new Value(value.recording, number, value.time);
  const isAlike = (one: Version, { type, head, members = [] }: Version) =>
    one.type === type &&
    one.head === head &&
    one.members?.length === members.length &&
    one.members.every((number, index) => isSame(member(number), member(members[index]!)));
  const version = versions.findLast((each, index) => index === 0 || !isAlike(each, versions[index - 1]!));
  return version && { version, since: version.since };
}

/** The value and all that it holds, but for constants. */
function partsOf(value: Value): Value[] {
  const found = new Map(value.constant ? [] : [[value.number, value]]);
  for (const each of found.values()) {
    if (found.size > mostObjects) break;
    // The contents of a class or a module are not part of an object that refers to it.
    for (const child of each.children())
      if (!child.constant && !isNamespace(child)) found.set(child.number, child);
  }
  return [...found.values()];
}

const isNamespace = (value: Value) => versionsOf(value)[0]?.type?.form === 'namespace';
