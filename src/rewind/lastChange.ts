// Finds the line that last changed a variable or a member: by assigning it, or by changing what it holds.
import type { Found } from './expressions';
import { countBefore, type Step, type Version } from './recording';
import type { Value } from './values';

export interface Change {
  /** When the change was noticed. */
  time: number;
  /** Absent if no recorded line made the change. */
  step?: Step;
}

const mostObjects = 2000;

/** Returns undefined if the value has not changed since it was first recorded. */
export function lastChangeOf({ value, holder, pick }: Found): Change | undefined {
  const assigned = lastVersionWhere(holder, (version) => {
    const member = pick(version);
    // A string that is too long to keep is known by its address alone.
    return member && member.at(version.time).identity;
  });
  const changes = [assigned, ...reachableFrom(value).map((each) => lastVersionWhere(each, contentOf, true))];
  const last = changes.reduce((a, b) => (b && (!a || b.time > a.time) ? b : a), undefined);
  if (!last) return undefined;
  const isSeen = last.cause && !value.recording.hasGapBetween(last.cause.time, last.time);
  return { time: last.time, step: isSeen ? last.cause : undefined };
}

/** Compares members by their numbers and not by their text, because each member has versions of its own. */
function contentOf(version: Value): string {
  const members = version.children().map((each) => each.constant?.text ?? each.number);
  return JSON.stringify([version.type, version.content?.head, members]);
}

/**
 * Returns the latest version that reads differently from the known version before it. The first version
 * counts only if a line made it.
 */
function lastVersionWhere(value: Value, read: (version: Value) => unknown, skipFirst = false) {
  const all = value.recording.versions.get(value.number) ?? [];
  const known = all.slice(0, countBefore(all, value.time)).filter(({ content }) => content);
  const reading = ({ time }: Version) => read(value.at(timeWithMembers(value, time)));
  for (let index = known.length - 1; index > 0; index--)
    if (reading(known[index]!) !== reading(known[index - 1]!)) return known[index];
  return !skipFirst && known[0]?.cause ? known[0] : undefined;
}

/**
 * A version's members are logged just after the version. Returns a time at which they are logged and the
 * version is still current.
 */
function timeWithMembers({ recording, number, time: now }: Value, time: number): number {
  const versions = recording.versions.get(number) ?? [];
  const next = versions[countBefore(versions, time + 1)]?.time ?? now;
  const step = recording.steps[countBefore(recording.steps, time)]?.time ?? now;
  return Math.min(next, step, now);
}

function reachableFrom(value: Value): Value[] {
  const found = new Map(value.content ? [[value.number, value]] : []);
  for (const each of found.values()) {
    if (found.size > mostObjects) break;
    // The contents of a class or a module are not part of an object that refers to it.
    for (const child of each.children())
      if (child.content && child.content.type.form !== 'namespace') found.set(child.number, child);
  }
  return [...found.values()];
}
