// Lets the editor lend its spare Python to debug adapters, each of which lives for one session only.
import type net from 'node:net';
import { spareRequestSchema } from '../../protocol/spares';
import { isToken, listen, newToken } from '../channel/loopback';
import type { Child } from '../placements/child';
import { Tunnel, streams } from '../placements/tunnel';
import { endTree } from '../process/processTree';
import type { Spares } from './keeper';

async function lend(child: Child, tunnel: Tunnel): Promise<void> {
  let isRunning = true;
  void tunnel.closed.then(async () => {
    if (isRunning && child.pid !== undefined) await endTree(child.pid);
    child.stopListening();
  });
  tunnel.tell({ pid: child.pid });
  child.listen((stream, text) =>
    tunnel.send(stream === 'stdout' ? streams.output : streams.errors, Buffer.from(text)),
  );
  const exited = await child.exited.finally(() => (isRunning = false));
  tunnel.tell({ exited });
  await child.closed;
}

async function answer(socket: net.Socket, token: string, spares: Spares): Promise<void> {
  const tunnel = new Tunnel(socket, socket);
  const request = spareRequestSchema.parse(await tunnel.hear());
  if (!isToken(request.token, token)) return;
  if (request.type === 'prepare') return spares.prepare(request.recipe, request.options);
  const child = await spares.take(request.recipe, request.address);
  if (child) await lend(child, tunnel);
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
