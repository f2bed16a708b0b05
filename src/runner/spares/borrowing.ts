// The adapter's side: uses the editor's spare. Whatever goes wrong with that, a run just starts cold.
import net from 'node:net';
import { exitedSchema } from '../../protocol/relay';
import { lentSchema, type Recipe } from '../../protocol/spares';
import { killedCode } from '../process/exits';
import type { Child } from '../placements/child';
import { Link, streams } from '../placements/link';
import type { Spares } from './keeper';

export class BorrowedSpares implements Spares {
  constructor(private readonly address: string) {}

  async take(recipe: Recipe, address: string): Promise<Child | undefined> {
    const link = this.ask({ type: 'take', recipe, address });
    const early: [number, Buffer][] = [];
    link.onOutput = (...output) => early.push(output);
    const pid = lentSchema.safeParse(await link.hear().catch(() => undefined)).data?.pid;
    if (pid === undefined) return undefined;
    return {
      pid,
      exited: link.hear().then(
        (message) => exitedSchema.parse(message).exited,
        () => killedCode,
      ),
      closed: link.closed,
      listen(printed) {
        link.onOutput = (stream, data) =>
          printed(stream === streams.errors ? 'stderr' : 'stdout', String(data));
        for (const output of early) link.onOutput(...output);
      },
      stopListening: () => link.end(),
    };
  }

  /** Resolves when the editor has the request, so that the adapter may exit. */
  prepare(recipe: Recipe, options: object): Promise<void> {
    return this.ask({ type: 'prepare', recipe, options }).closed;
  }

  private ask(request: object): Link {
    const [port, token] = this.address.split(':');
    const socket = net.connect({ port: Number(port), host: '127.0.0.1', noDelay: true });
    const link = new Link(socket, socket);
    link.tell({ ...request, token });
    return link;
  }
}
