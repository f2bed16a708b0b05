// A DAP client for the debugpy inside one process. debugpy connects to us; its own adapter is not used.
import type net from 'node:net';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { StreamMessageReader, StreamMessageWriter, type Message } from 'vscode-jsonrpc/node';
import { ProcessEnded, type RuntimeProcess } from '../runner/channel';
import { isToken, listen, newToken } from '../runner/loopback';

const mostBytesBeforeToken = 16 * 1024;

export class DebugpyClient {
  onEvent: (event: DebugProtocol.Event) => void = () => undefined;
  private readonly writer: StreamMessageWriter;
  private readonly waiting = new Map<number, (response: DebugProtocol.Response | undefined) => void>();
  private sequence = 0;

  constructor(private readonly socket: net.Socket) {
    this.writer = new StreamMessageWriter(socket);
    const reader = new StreamMessageReader(socket);
    reader.partialMessageTimeout = 0;
    reader.onError(() => socket.destroy());
    reader.listen((message) => this.receive(message as unknown as DebugProtocol.ProtocolMessage));
    socket.on('close', () => {
      for (const settle of this.waiting.values()) settle(undefined);
    });
  }

  request<Body = unknown>(command: string, args: object = {}): Promise<Body> {
    return new Promise((resolve, reject) => {
      const settle = (response: DebugProtocol.Response | undefined) => {
        if (response?.success) resolve(response.body as Body);
        else reject(response ? new Error(response.message ?? `${command} failed`) : new ProcessEnded());
      };
      if (this.socket.destroyed) {
        settle(undefined);
        return;
      }
      const seq = ++this.sequence;
      this.waiting.set(seq, settle);
      const request = { seq, type: 'request', command, arguments: args };
      this.writer.write(request as unknown as Message).catch(() => this.close());
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(message: DebugProtocol.ProtocolMessage): void {
    if (message.type === 'event') this.onEvent(message as DebugProtocol.Event);
    if (message.type !== 'response') return;
    const response = message as DebugProtocol.Response;
    this.waiting.get(response.request_seq)?.(response);
    this.waiting.delete(response.request_seq);
  }
}

/** Has the process load debugpy. `loaded` resolves once the client has sent `configurationDone`. */
export async function connectDebugpy(process: RuntimeProcess) {
  const token = newToken();
  const strangers = new Set<net.Socket>();
  let accept: (client: DebugpyClient) => void = () => undefined;
  const accepted = new Promise<DebugpyClient>((resolve) => (accept = resolve));
  const { server, port } = await listen((socket) => {
    strangers.add(socket);
    const client = new DebugpyClient(socket);
    socket.on(
      'data',
      () => strangers.has(socket) && socket.bytesRead > mostBytesBeforeToken && socket.destroy(),
    );
    client.request<{ clientAccessToken?: string } | undefined>('pydevdAuthorize').then(
      (body) =>
        isToken(body?.clientAccessToken, token) ? strangers.delete(socket) && accept(client) : client.close(),
      () => client.close(),
    );
  });
  const loaded = process.command({ type: 'attach', port, token });
  try {
    return { client: await Promise.race([accepted, loaded.then(() => accepted)]), loaded };
  } finally {
    server.close();
    for (const socket of strangers) socket.destroy();
  }
}
