import { setImmediate as turn, setTimeout as rest } from 'node:timers/promises';

/**
 * VS Code gathers changes to test items for 200 ms and then serialises them in one go, so a limit on
 * time alone would only move the stall. The count limits how much can gather.
 */
const slice = { items: 200, ms: 8, restMs: 12 };
/** Shared, so that many short lists in a row count as one long one. */
const used = { items: 0, ms: 0 };

const litter = { arrays: 300, length: 10_000, last: [] as unknown[] };

/**
 * A collection of young objects stalls the host for as long as it takes to move those that live on, and a
 * test item is 5 kB of them. Garbage brings the next collection on before thousands of items have gathered.
 */
function hastenCollection(): void {
  for (let n = 0; n < litter.arrays; n++) litter.last = new Array<unknown>(litter.length);
}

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
      await turn();
    }
  }
}
