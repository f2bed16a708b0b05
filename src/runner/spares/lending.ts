// The editor's side: lends its spare to debug adapters, each of which lives for one session only.
import type net from 'node:net';
import { spareRequestSchema } from '../../protocol/spares';
import { isToken, listen, newToken } from '../channel/loopback';
import type { Child } from '../placements/child';
import { Link, streams } from '../placements/link';
import { endTree } from '../process/processTree';
import type { Spares } from './keeper';

async function lend(child: Child, link: Link): Promise<void> {
  let isRunning = true;
  void link.closed.then(async () => {
    if (isRunning && child.pid !== undefined) await endTree(child.pid);
    child.stopListening();
  });
  link.tell({ pid: child.pid });
  child.listen((stream, text) =>
    link.send(stream === 'stdout' ? streams.output : streams.errors, Buffer.from(text)),
  );
  const exited = await child.exited.finally(() => (isRunning = false));
  link.tell({ exited });
  await child.closed;
}

async function answer(socket: net.Socket, token: string, spares: Spares): Promise<void> {
  const link = new Link(socket, socket);
  const request = spareRequestSchema.parse(await link.hear());
  if (!isToken(request.token, token)) return;
  if (request.type === 'prepare') return spares.prepare(request.recipe, request.options);
  const child = await spares.take(request.recipe, request.address);
  if (child) await lend(child, link);
}

/** `address` is for the launch attribute `spares`. */
export async function lendSpares(spares: Spares): Promise<{ address: string; close(): void }> {
  const token = newToken();
  const { server, port } = await listen((socket) => {
    void answer(socket, token, spares)
      .catch(() => undefined)
      .finally(() => socket.end());
  });
  return { address: `${port}:${token}`, close: () => void server.close() };
}
