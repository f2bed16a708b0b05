// Lets the adapter use the editor's spare Python. If anything goes wrong with that, the run starts a new Python.
import net from 'node:net';
import { exitedSchema } from '../../protocol/relay';
import { lentSchema, type Recipe } from '../../protocol/spares';
import type { Child } from '../placements/child';
import { Tunnel, streams } from '../placements/tunnel';
import { killedCode } from '../process/exits';
import type { Spares } from './keeper';

export class BorrowedSpares implements Spares {
  constructor(private readonly address: string) {}

  async take(recipe: Recipe, address: string): Promise<Child | undefined> {
    const tunnel = this.ask({ type: 'take', recipe, address });
    const early: [number, Buffer][] = [];
    tunnel.onOutput = (...output) => early.push(output);
    const pid = lentSchema.safeParse(await tunnel.hear().catch(() => undefined)).data?.pid;
    if (pid === undefined) return undefined;
    return {
      pid,
      exited: tunnel.hear().then(
        (message) => exitedSchema.parse(message).exited,
        () => killedCode,
      ),
      closed: tunnel.closed,
      listen(printed) {
        tunnel.onOutput = (stream, data) =>
          printed(stream === streams.errors ? 'stderr' : 'stdout', String(data));
        for (const output of early) tunnel.onOutput(...output);
      },
      stopListening: () => tunnel.end(),
    };
  }

  /** Resolves when the editor has the request, so that the adapter may exit. */
  prepare(recipe: Recipe, options: object): Promise<void> {
    return this.ask({ type: 'prepare', recipe, options }).closed;
  }

  private ask(request: object): Tunnel {
    const [port, token] = this.address.split(':');
    const socket = net.connect({ port: Number(port), host: '127.0.0.1', noDelay: true });
    const tunnel = new Tunnel(socket, socket);
    tunnel.tell({ ...request, token });
    return tunnel;
  }
}
