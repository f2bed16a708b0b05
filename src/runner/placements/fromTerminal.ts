// Starts a helper of ours in the user's terminal, and waits for it to call back.
import type net from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import * as errors from '../../protocol/errors';
import { messageOf } from '../../protocol/userError';
import { isToken, listen, newToken } from '../channel/loopback';
import type { Terminal } from './placement';

const timeoutSeconds = 30;
const longestHello = 1024;

function readHello(socket: net.Socket, heard: (hello: Record<string, unknown>) => void): void {
  let text = '';
  socket.on('data', function read(chunk: Buffer) {
    text += String(chunk);
    if (text.length > longestHello) socket.destroy();
    if (!text.endsWith('\n')) return;
    socket.off('data', read).pause();
    try {
      heard({ ...(JSON.parse(text) as object) });
    } catch {
      socket.destroy();
    }
  });
}

/** The helper's last argument is the address. The helper sends one line of JSON that contains the token. */
export async function callFromTerminal(
  terminal: Terminal,
  command: Parameters<Terminal>[0],
  stopped: AbortSignal,
) {
  const token = newToken();
  const strangers = new Set<net.Socket>();
  let accept: (call: { socket: net.Socket; hello: Record<string, unknown> }) => void = () => undefined;
  const called = new Promise<Parameters<typeof accept>[0]>((resolve) => (accept = resolve));
  const { server, port } = await listen((socket) => {
    strangers.add(socket);
    readHello(
      socket,
      (hello) => isToken(hello.token, token) && strangers.delete(socket) && accept({ socket, hello }),
    );
  });
  const started = terminal({ ...command, args: [...command.args, `${port}:${token}`] }).then(
    () => called,
    (error) => Promise.reject(errors.terminalNotStarted(messageOf(error))),
  );
  const late = delay(timeoutSeconds * 1000, undefined, { signal: stopped, ref: false }).then(() =>
    Promise.reject(errors.terminalTimedOut(timeoutSeconds)),
  );
  try {
    return await Promise.race([called, started, late]);
  } finally {
    server.close();
    for (const socket of strangers) socket.destroy();
  }
}
