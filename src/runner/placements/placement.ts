// The ways of starting Python differ in who its parent is, and in how its streams and its channel get here.
import type { Duplex } from 'node:stream';
import type { Machine } from '../channel/machine';
import type { Spares } from '../spares/keeper';

/** Runs a command in the user's terminal. */
export type Terminal = (command: {
  args: string[];
  cwd: string;
  env?: Record<string, string>;
}) => Promise<void>;

/** What the one who starts a run lends to its Python. */
export interface Facilities {
  terminal?: Terminal;
  /** Without a terminal: whether it gets this process's standard input. */
  hasInput?: boolean;
  spares?: Spares;
}

export interface PlacementHost {
  /** For the interpreter. The runtime's folder follows them. */
  args: string[];
  token: string;
  /** Opens the channel on loopback, and gives its address. */
  listen(): Promise<string>;
  /** A connection to the channel that came by another way. */
  accept(connection: Duplex, machine: Machine): void;
  printed(stream: 'stdout' | 'stderr', text: string): void;
  notice(message: string): void;
  /** Resolves when what the processes have sent is read, and `more` has resolved, or else soon. */
  drained(more?: Promise<unknown>): Promise<unknown>;
  /** The runtime has asked to start on the project's code. */
  wasReady(): boolean;
  /** The runtime got to the end of its work. Then a child that left the process group is meant to stay. */
  isDone(): boolean;
}

export interface Placement {
  /** Resolves to Python's exit code when nothing is left running. */
  run(): Promise<number>;
  kill(): Promise<void>;
  readonly isRunning: boolean;
  /** What happened, if the connection to Python's side broke. */
  readonly loss?: string;
  /** Has a spare stand ready for a run like this one. */
  prepareSpare?(options: object): Promise<void>;
  /** For a placement that cannot find a process whose parent has ended. */
  noteDetached?(pid: number): void;
  noteDescendants?(): Promise<void>;
}
