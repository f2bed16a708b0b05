// Strings, because V8 can decide to make arrays or objects old from the start, which would fill the heap.
const litter = { bytes: Buffer.alloc(100_000), strings: 30, ms: 1.5 };

/**
 * V8 collects young objects when their space is full, and stalls the host while it moves those that live on.
 * A test item is 5 kB of them. Garbage brings the next collection on before thousands of items have gathered.
 */
export function hastenCollection(): void {
  // While V8 is marking the whole heap, each allocation has to do a share of that work.
  const deadline = performance.now() + litter.ms;
  for (let n = 0; n < litter.strings && performance.now() < deadline; n++) litter.bytes.toString('latin1');
}
