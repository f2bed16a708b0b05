// The adapter's end of the tunnel to a supervisor: numbered streams in one pipe.
import { Duplex, type Readable, type Writable } from 'node:stream';
import { messageLimit } from '../../protocol/runtime';

/** Data that the adapter sends on `output` is Python's input. Connections get the numbers after these. */
export const streams = { output: 1, errors: 2, control: 3 } as const;
const headerSize = 8;
const highestStream = 2 ** 24;

export class TunnelClosed extends Error {}

export class Tunnel {
  readonly closed: Promise<void>;
  /** The tunnel was closed because another program had written into it. */
  isGarbled = false;
  onOutput: (stream: number, data: Buffer) => void = () => undefined;
  onConnection: (connection: Duplex) => void = (connection) => connection.destroy();
  private readonly connections = new Map<number, Duplex | undefined>();
  private readonly controls: Buffer[] = [];
  private wake: () => void = () => undefined;
  private pending: Buffer = Buffer.alloc(0);

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
  ) {
    output.on('error', () => undefined);
    input.on('data', (chunk: Buffer) => this.read(chunk)).resume();
    this.closed = new Promise((resolve) => input.once('close', resolve)).then(() => {
      for (const connection of this.connections.values()) connection?.push(null);
      this.wake();
    });
  }

  /** An empty buffer ends the stream. */
  send(stream: number, data: Buffer): void {
    const header = Buffer.alloc(headerSize);
    header.writeUInt32BE(stream);
    header.writeUInt32BE(data.length, 4);
    if (this.output.writable) this.output.write(Buffer.concat([header, data]));
  }

  tell(message: object): void {
    this.send(streams.control, Buffer.from(JSON.stringify(message)));
  }

  /** Resolves to the next message from the other end. */
  async hear(): Promise<unknown> {
    while (this.controls.length === 0) {
      if (this.input.destroyed) throw new TunnelClosed();
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return JSON.parse(String(this.controls.shift()));
  }

  /** The supervisor treats the end of the tunnel as the order to end all its processes. */
  end(): void {
    this.output.end();
  }

  private read(chunk: Buffer): void {
    this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    while (this.pending.length >= headerSize) {
      const [stream, end] = [this.pending.readUInt32BE(), headerSize + this.pending.readUInt32BE(4)];
      // Bytes that another program has written into the tunnel soon read as a huge number.
      this.isGarbled = end > messageLimit || stream > highestStream;
      if (this.isGarbled) return void this.input.destroy();
      if (this.pending.length < end) return;
      const data = this.pending.subarray(headerSize, end);
      this.pending = this.pending.subarray(end);
      if (stream < streams.control) this.onOutput(stream, data);
      else if (stream > streams.control) this.connection(stream)?.push(data.length > 0 ? data : null);
      else if (this.controls.push(data)) this.wake();
    }
  }

  private connection(stream: number): Duplex | undefined {
    if (this.connections.has(stream)) return this.connections.get(stream);
    const connection = new Duplex({
      allowHalfOpen: false,
      read: () => undefined,
      write: (data: Buffer, _, written) => written(void this.send(stream, data)),
      destroy: (error, destroyed) => {
        this.connections.set(stream, undefined);
        this.send(stream, Buffer.alloc(0));
        destroyed(error);
      },
    });
    this.connections.set(stream, connection);
    this.onConnection(connection.on('error', () => undefined));
    return connection;
  }
}
