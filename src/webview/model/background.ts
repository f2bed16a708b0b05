// Sorts a test's thread and worker exceptions by where they came from.
import type { Entry } from '../../protocol/panel';
import { describeOrigins, nameOf } from './wording';

/** Exceptions of one type from one line. */
export interface Repeats {
  first: Entry;
  entries: Entry[];
  count: number;
}

/** The work of one kind that one line started. Two hundred threads from a loop are one group. */
export interface OriginGroup {
  first: Entry;
  title: string;
  /** More than one thread, process or task. */
  mixed: boolean;
  exceptions: Repeats[];
  count: number;
}

const mostMessages = 3;

/** What went wrong around the shown failure, outside the test's own thread. */
export function backgroundOf(shown: Entry, entries: Iterable<Entry>): Entry[] {
  return [...entries].filter(
    ({ key, testId, origin }) => testId === shown.testId && key !== shown.key && origin.source !== 'test',
  );
}

export function total(entries: Entry[]): number {
  return entries.reduce((sum, { count }) => sum + count, 0);
}

/** Warnings and log records are rarely why a test failed. */
export function isMinor({ origin }: Entry): boolean {
  return origin.source === 'warning' || origin.source === 'log';
}

/** Failures come before evidence; otherwise the order is that of arrival. */
export function groupByOrigin(entries: Entry[]): OriginGroup[] {
  const rank = (entry: Entry) => Number(entry.evidence) + Number(isMinor(entry));
  const sorted = entries.toSorted((a, b) => rank(a) - rank(b) || a.key - b.key);
  return partition(sorted, ({ origin }) => [
    origin.source,
    origin.startedAt ? [origin.startedAt.path, origin.startedAt.line] : nameOf(origin),
  ]).map((group) => {
    const distinct = new Set(group.entries.map(({ origin }) => nameOf(origin))).size;
    return {
      first: group.first,
      title: describeOrigins(group.first.origin, distinct),
      mixed: distinct > 1,
      exceptions: foldRepeats(group.entries),
      count: group.count,
    };
  });
}

/** A few different messages are each worth a row. Many are one message with a changing value in it. */
function foldRepeats(entries: Entry[]): Repeats[] {
  return partition(entries, ({ type, place, evidence }) => [type, place, evidence]).flatMap((repeats) => {
    const byMessage = partition(repeats.entries, ({ headline }) => headline);
    return byMessage.length > mostMessages ? repeats : byMessage;
  });
}

function partition(entries: Entry[], identify: (entry: Entry) => unknown): Repeats[] {
  const parts = new Map<string, Repeats>();
  for (const entry of entries) {
    const identity = JSON.stringify(identify(entry));
    const part = parts.get(identity) ?? { first: entry, entries: [], count: 0 };
    part.entries.push(entry);
    part.count += entry.count;
    parts.set(identity, part);
  }
  return [...parts.values()];
}
