// Assertpoint's sockets listen on loopback, and need a random token.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';

export const newToken = () => randomBytes(24).toString('hex');

export function isToken(offered: unknown, token: string): boolean {
  const [left, right] = [Buffer.from(String(offered)), Buffer.from(token)];
  return left.length === right.length && timingSafeEqual(left, right);
}

export async function listen(onConnection: (socket: net.Socket) => void) {
  // The low `highWaterMark` makes a paused socket stop reading at once.
  const server = net.createServer({ noDelay: true, highWaterMark: 1 }, (socket) => {
    // `close` follows every error, and the socket's owner needs only that event.
    socket.on('error', () => undefined);
    onConnection(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, port: (server.address() as net.AddressInfo).port };
}
