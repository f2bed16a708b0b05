import { setImmediate as turn, setTimeout as rest } from 'node:timers/promises';
import { hastenCollection } from './youngGarbage';

/**
 * VS Code gathers changes to test items for 200 ms and then serialises them in one go, so a limit on
 * time alone would only move the stall. The count limits how much can gather.
 */
const slice = { items: 50, ms: 4, restMs: 5 };
/** Shared, so that many short lists in a row count as one long one. */
const used = { items: 0, ms: 0 };

/** Works through many items while the extension host stays responsive. `work` gives false if it changed no item. */
export async function inSlices<T>(items: Iterable<T>, work: (item: T) => unknown): Promise<void> {
  for (const item of items) {
    const start = performance.now();
    if (work(item) !== false) used.items++;
    used.ms += performance.now() - start;
    if (used.items >= slice.items) {
      used.items = used.ms = 0;
      hastenCollection();
      await rest(slice.restMs);
    } else if (used.ms >= slice.ms) {
      used.ms = 0;
      await (used.items > 0 ? rest(slice.restMs) : turn());
    }
  }
}
