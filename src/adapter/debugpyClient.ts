// A DAP client for the debugpy inside one process. debugpy connects to us; its own adapter is not used.
import type { Duplex } from 'node:stream';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { StreamMessageReader, StreamMessageWriter, type Message } from 'vscode-jsonrpc/node';
import { ProcessEnded, type RuntimeProcess } from '../runner/channel/channel';
import type { Machine } from '../runner/channel/machine';

/** On this machine debugpy converts paths itself. A remote machine is not trusted to do that. */
function convertingFor(machine: Machine) {
  const name = 'application/json';
  const encode = (message: Message) => Promise.resolve(Buffer.from(machine.stringify(message)));
  const decode = (bytes: Uint8Array) =>
    Promise.resolve(machine.parse(Buffer.from(bytes).toString()) as Message);
  return machine.isRemote
    ? { contentTypeEncoder: { name, encode }, contentTypeDecoder: { name, decode } }
    : {};
}

export class DebugpyClient {
  onEvent: (event: DebugProtocol.Event) => void = () => undefined;
  private readonly writer: StreamMessageWriter;
  private readonly waiting = new Map<number, (response: DebugProtocol.Response | undefined) => void>();
  private sequence = 0;

  constructor(
    private readonly socket: Duplex,
    machine: Machine,
  ) {
    const options = convertingFor(machine);
    this.writer = new StreamMessageWriter(socket, options);
    const reader = new StreamMessageReader(socket, options);
    reader.partialMessageTimeout = 0;
    reader.onError(() => socket.destroy());
    reader.listen((message) => this.receive(message as unknown as DebugProtocol.ProtocolMessage));
    socket.resume().on('close', () => {
      for (const complete of this.waiting.values()) complete(undefined);
    });
  }

  request<Body = unknown>(command: string, args: object = {}): Promise<Body> {
    return new Promise((resolve, reject) => {
      const complete = (response: DebugProtocol.Response | undefined) => {
        if (response?.success) resolve(response.body as Body);
        else reject(response ? new Error(response.message ?? `${command} failed`) : new ProcessEnded());
      };
      if (this.socket.destroyed) {
        complete(undefined);
        return;
      }
      const seq = ++this.sequence;
      this.waiting.set(seq, complete);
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

/** Tells the process to load debugpy. `loaded` resolves once the client has sent `configurationDone`. */
export async function connectDebugpy(process: RuntimeProcess) {
  const { token, connected } = process.expectDebugger();
  const loaded = process.command({ type: 'attach', token });
  const socket = await Promise.race([connected, loaded.then(() => connected)]);
  return { client: new DebugpyClient(socket, process.machine), loaded };
}
