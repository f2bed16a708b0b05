import { setTimeout as rest } from 'node:timers/promises';

/**
 * VS Code gathers changes to test items for 200 ms and then serialises them in one go, so a limit on
 * time alone would only move the stall. The count limits how much can gather.
 */
const sliceLength = 400;
const restMs = 8;

/** Works through many items while the extension host stays responsive. */
export async function inSlices<T>(items: Iterable<T>, work: (item: T) => void): Promise<void> {
  let done = 0;
  for (const item of items) {
    work(item);
    if (++done % sliceLength === 0) await rest(restMs);
  }
}
