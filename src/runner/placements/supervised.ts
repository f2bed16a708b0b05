// Has a supervisor run Python, and sees it out.
import { exitedSchema, type Order } from '../../protocol/relay';
import type { Link } from './link';
import type { PlacementHost } from './placement';

/** Resolves to Python's exit code, or to undefined if the link broke first. */
export async function supervise(link: Link, order: Order, host: PlacementHost): Promise<number | undefined> {
  link.tell(order);
  const exit = exitedSchema.safeParse(await link.hear().catch(() => undefined));
  await host.drained();
  if (exit.success && host.isDone()) link.tell({ done: true });
  link.end();
  return exit.data?.exited;
}
