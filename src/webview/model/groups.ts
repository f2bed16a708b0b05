// The run's failures by group.
import type { Entry } from '../../protocol/panel';

/** Newest first. */
export type Group = [Entry, ...Entry[]];

/** Largest first, and among equals the one with the newest failure. */
export function groupsOf(entries: Iterable<Entry>): Group[] {
  const groups = new Map<string, Group>();
  for (const entry of [...entries].filter(({ listed }) => listed).sort((a, b) => b.key - a.key)) {
    const group = groups.get(entry.groupId);
    if (group) group.push(entry);
    else groups.set(entry.groupId, [entry]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}
