import { setImmediate as turn, setTimeout as rest } from 'node:timers/promises';

/** A slice ends at whichever limit it reaches first. */
const slice = { changes: 60, ms: 4 };
/** This is shared, so that many short lists in a row count as one long list. */
let used = { changes: 0, ms: 0 };

/**
 * VS Code gathers changes to test items for 200 ms and then serialises them in one go, so yielding alone
 * would only move the stall. Resting as long as the work took limits what gathers, on a machine of any speed.
 */
function endSlice(): Promise<void> {
  const { changes, ms } = used;
  used = { changes: 0, ms: 0 };
  if (changes === 0) return turn();
  return rest(Math.ceil(Math.min(ms, slice.ms)));
}

/** Works through many items while the extension host stays responsive. `work` gives false if it changed no item. */
export async function inSlices<T>(items: Iterable<T>, work: (item: T) => unknown): Promise<void> {
  for (const item of items) {
    const start = performance.now();
    if (work(item) !== false) used.changes++;
    used.ms += performance.now() - start;
    if (used.changes >= slice.changes || used.ms >= slice.ms) await endSlice();
  }
}
