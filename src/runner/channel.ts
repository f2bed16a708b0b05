// The adapter's end of the control channel.
import type net from 'node:net';
import {
  envelopeSchema,
  helloSchema,
  messageLimit,
  runtimeMessageSchema,
  type Command,
  type Hello,
  type RuntimeMessage,
} from '../protocol/runtime';
import { messageOf } from '../protocol/userError';
import { LineReader } from './lineReader';
import { isToken, listen, newToken } from './loopback';

const helloLimit = 4096;
/** In milliseconds. Being woken for each of thousands of quick tests would slow them down. */
const restBetweenTests = 15;

export type Message = Exclude<RuntimeMessage, { type: 'acknowledge' }>;

export interface ChannelListener {
  connected(process: RuntimeProcess): void;
  /** What it returns is the reply, if the runtime waits for one. */
  received(process: RuntimeProcess, message: Message): unknown;
  dropped(reason: string): void;
}

export class ProcessEnded extends Error {
  override message = 'The process has ended.';
}

/** A Python process with the runtime in it. */
export class RuntimeProcess {
  readonly closed: Promise<void>;
  private readonly commands = new Map<number, (error?: Error, result?: unknown) => void>();
  private sequence = 0;

  constructor(
    readonly hello: Hello,
    private readonly socket: net.Socket,
  ) {
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(() => {
      for (const settle of this.commands.values()) settle(new ProcessEnded());
    });
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  send(message: (Command & { seq?: number }) | { type: 'reply'; seq: number; body: unknown }): void {
    if (this.socket.writable) this.socket.write(`${JSON.stringify(message)}\n`);
  }

  /** Resolves once the process has carried the command out, to its answer if it has one. */
  command(command: Command): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const seq = ++this.sequence;
      const settle = (error?: Error, result?: unknown) => (error ? reject(error) : resolve(result));
      if (this.isOpen) this.commands.set(seq, settle);
      else settle(new ProcessEnded());
      this.send({ ...command, seq });
    });
  }

  acknowledged(command: number, error: string | null, result: unknown): void {
    this.commands.get(command)?.(error === null ? undefined : new Error(error), result);
    this.commands.delete(command);
  }
}

export class Channel {
  readonly processes = new Set<RuntimeProcess>();
  private readonly token = newToken();
  private readonly sockets = new Set<net.Socket>();
  private server: net.Server | undefined;

  constructor(
    private readonly listener: ChannelListener,
    private readonly parse: (json: string) => unknown,
  ) {}

  /** Returns the address that the runtime needs. */
  async open(): Promise<string> {
    const { server, port } = await listen((socket) => this.accept(socket));
    this.server = server;
    return `${port}:${this.token}`;
  }

  close(): void {
    this.server?.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private accept(socket: net.Socket): void {
    const reader = new LineReader(helloLimit);
    let process: RuntimeProcess | undefined;
    let hasResult = false;
    this.sockets.add(socket);
    socket.on('close', () => {
      this.sockets.delete(socket);
      if (process) this.processes.delete(process);
    });
    socket.on('data', (chunk: Buffer) => {
      let last: string | undefined;
      try {
        for (const line of reader.read(chunk)) {
          if (process) last = this.receive(process, this.parse(line));
          else process = this.admit(socket, JSON.parse(line));
          hasResult ||= last === 'finished';
          reader.limit = messageLimit;
        }
        if (last === 'started' && hasResult && this.sockets.size === 1) this.rest(socket, restBetweenTests);
        // Megabytes of these come at once, and would block the extension host.
        if (last === 'preview' || last === 'collected') this.rest(socket, 1);
      } catch (error) {
        socket.destroy();
        if (process) this.listener.dropped(`process ${process.hello.pid}: ${messageOf(error)}`);
      }
    });
    // A worker must not overtake the start of its test.
    if ([...this.sockets].some((other) => other.isPaused())) this.rest(socket, 2 * restBetweenTests);
  }

  private rest(socket: net.Socket, milliseconds: number): void {
    socket.pause();
    setTimeout(() => socket.resume(), milliseconds);
  }

  private admit(socket: net.Socket, line: unknown): RuntimeProcess {
    const hello = helloSchema.parse(line);
    if (!isToken(hello.token, this.token)) throw new Error('wrong token');
    const process = new RuntimeProcess(hello, socket);
    this.processes.add(process);
    this.listener.connected(process);
    return process;
  }

  private receive(process: RuntimeProcess, json: unknown): string {
    const { type, seq } = envelopeSchema.parse(json);
    // The runtime waits for its reply, and ends the run if it loses the connection. So neither may happen.
    void this.handle(process, json)
      .catch((error) => {
        const text = `A message of type "${type}" could not be handled: ${messageOf(error)}`;
        this.listener.received(process, { type: 'fault', text });
      })
      .then((body) => seq !== undefined && process.send({ type: 'reply', seq, body: body ?? {} }));
    return type;
  }

  private async handle(process: RuntimeProcess, json: unknown): Promise<unknown> {
    const message = runtimeMessageSchema.parse(json);
    if (message.type === 'acknowledge')
      return process.acknowledged(message.command, message.error, message.result);
    return await this.listener.received(process, message);
  }
}
