// The adapter's end of the control channel.
import type net from 'node:net';
import type { Duplex } from 'node:stream';
import {
  debuggerHelloSchema,
  envelopeSchema,
  helloSchema,
  messageLimit,
  relayedSchema,
  runtimeMessageSchema,
  type Command,
  type Hello,
  type RuntimeMessage,
} from '../../protocol/runtime';
import { messageOf } from '../../protocol/userError';
import { LineReader } from './lineReader';
import { isToken, listen, newToken } from './loopback';
import type { Machine } from './machine';

const helloLimit = 4096;
/** In milliseconds. Being woken for each of thousands of quick tests would slow them down. */
const restBetweenTests = 15;

export type Message = Exclude<RuntimeMessage, { type: 'acknowledge' }>;

export interface ChannelListener {
  connected(process: RuntimeProcess): void;
  /** The returned value is the reply, if the runtime waits for a reply. */
  received(process: RuntimeProcess, message: Message): unknown;
  dropped(reason: string): void;
}

export class ProcessEnded extends Error {
  override message = 'The process has ended.';
}

function refuse(): never {
  throw new Error('The connection does not belong to this run.');
}

/** A Python process with the runtime in it. */
export class RuntimeProcess {
  readonly closed: Promise<void>;
  private readonly commands = new Map<number, (error?: Error, result?: unknown) => void>();
  private sequence = 0;
  private debugger: { token: string; accept: (socket: Duplex) => void } | undefined;

  constructor(
    readonly hello: Hello,
    readonly machine: Machine,
    private readonly socket: Duplex,
  ) {
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(() => {
      for (const complete of this.commands.values()) complete(new ProcessEnded());
    });
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  send(message: (Command & { seq?: number }) | { type: 'reply'; seq: number; body: unknown }): void {
    if (this.socket.writable) this.socket.write(`${this.machine.stringify(message)}\n`);
  }

  /** debugpy connects to the channel too, with a token that works only once. */
  expectDebugger(): { token: string; connected: Promise<Duplex> } {
    const token = newToken();
    return { token, connected: new Promise((accept) => (this.debugger = { token, accept })) };
  }

  acceptsDebugger(token: string, socket: Duplex): boolean {
    if (!this.debugger || !isToken(token, this.debugger.token)) return false;
    this.debugger.accept(socket);
    this.debugger = undefined;
    return true;
  }

  /** Resolves when the process has carried out the command, to the answer if there is one. */
  command(command: Command): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const seq = ++this.sequence;
      const complete = (error?: Error, result?: unknown) => (error ? reject(error) : resolve(result));
      if (this.isOpen) this.commands.set(seq, complete);
      else complete(new ProcessEnded());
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
  readonly token = newToken();
  /** The machines of xdist's remote workers, by name. */
  readonly hosts = new Map<string, Machine>();
  private readonly sockets = new Set<Duplex>();
  private server: net.Server | undefined;

  constructor(
    private readonly listener: ChannelListener,
    private readonly local: Machine,
  ) {}

  /** Returns the address that the runtime needs. */
  async open(): Promise<string> {
    const { server, port } = await listen((socket) => this.accept(socket, this.local));
    this.server = server;
    return `${port}:${this.token}`;
  }

  close(): void {
    this.server?.close();
    for (const socket of this.sockets) socket.destroy();
  }

  accept(socket: Duplex, origin: Machine): void {
    const reader = new LineReader(helloLimit);
    let machine = origin;
    this.sockets.add(socket);
    socket.on('close', () => this.sockets.delete(socket));
    const greet = (chunk: Buffer) => {
      try {
        for (const line of reader.read(chunk)) {
          const first: unknown = JSON.parse(line);
          const relayed = machine === origin && relayedSchema.safeParse(first).data;
          if (relayed) {
            machine = this.hosts.get(relayed.host) ?? refuse();
            if (!isToken(relayed.token, this.token)) refuse();
            continue;
          }
          socket.off('data', greet).pause();
          if (reader.rest.length > 0) socket.unshift(reader.rest);
          return this.admit(socket, machine, first);
        }
      } catch {
        socket.destroy();
      }
    };
    socket.on('data', greet);
  }

  private admit(socket: Duplex, machine: Machine, line: unknown): void {
    const token = debuggerHelloSchema.safeParse(line).data?.debugger;
    if (token !== undefined) {
      if (![...this.processes].some((each) => each.acceptsDebugger(token, socket))) refuse();
      return void this.sockets.delete(socket);
    }
    const hello = helloSchema.parse(line);
    if (!isToken(hello.token, this.token)) refuse();
    // A worker's messages must not be handled before the start of its test.
    const mustWait = [...this.sockets].some((other) => other !== socket && other.isPaused());
    const process = new RuntimeProcess(hello, machine, socket);
    this.processes.add(process);
    socket.on('close', () => this.processes.delete(process));
    this.listener.connected(process);
    this.follow(process, socket);
    if (mustWait) this.rest(socket, 2 * restBetweenTests);
    else socket.resume();
  }

  private follow(process: RuntimeProcess, socket: Duplex): void {
    const reader = new LineReader(messageLimit);
    /** The last test of this process ended without waiting for a reply, so the next test is unlikely to wait. */
    let isQuiet = false;
    let hasAsked = false;
    socket.on('data', (chunk: Buffer) => {
      let last: string | undefined;
      try {
        for (const line of reader.read(chunk)) {
          last = this.receive(process, process.machine.parse(line));
          hasAsked ||= last === 'verdict';
          if (last === 'finished') [isQuiet, hasAsked] = [!hasAsked, false];
        }
        if (last === 'started' && isQuiet && this.sockets.size === 1) this.rest(socket, restBetweenTests);
        // Megabytes of these come at once, and would block the extension host.
        if (last === 'preview' || last === 'collected') this.rest(socket, 1);
      } catch (error) {
        socket.destroy();
        this.listener.dropped(`process ${process.hello.pid}: ${messageOf(error)}`);
      }
    });
  }

  private rest(socket: Duplex, milliseconds: number): void {
    socket.pause();
    setTimeout(() => socket.resume(), milliseconds);
  }

  private receive(process: RuntimeProcess, json: unknown): string {
    const { type, seq } = envelopeSchema.parse(json);
    // The runtime waits for its reply, and ends the run if it loses the connection. So always reply, and keep
    // the connection.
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
