// Tells a supervisor to run Python, and waits until Python has ended.
import { exitedSchema, type Order } from '../../protocol/relay';
import type { PlacementHost } from './placement';
import type { Tunnel } from './tunnel';

/** Resolves to Python's exit code, or to undefined if the tunnel broke first. */
export async function supervise(
  tunnel: Tunnel,
  order: Order,
  host: PlacementHost,
): Promise<number | undefined> {
  tunnel.tell(order);
  const exit = exitedSchema.safeParse(await tunnel.hear().catch(() => undefined));
  await host.drained();
  if (exit.success && host.isDone()) tunnel.tell({ done: true });
  tunnel.end();
  return exit.data?.exited;
}
