// A placement is a way to start Python. Placements differ in Python's parent, and in how its streams and its
// channel get here.
import type { Duplex } from 'node:stream';
import type { Machine } from '../channel/machine';
import type { Spares } from '../spares/keeper';

/** Runs a command in the user's terminal. */
export type Terminal = (command: {
  args: string[];
  cwd: string;
  env?: Record<string, string>;
}) => Promise<void>;

/** What the caller that starts a run provides for its Python. */
export interface Facilities {
  terminal?: Terminal;
  /** Whether Python gets this process's standard input when there is no terminal. */
  hasInput?: boolean;
  spares?: Spares;
}

export interface PlacementHost {
  /** The interpreter's arguments. The runtime's folder follows them. */
  args: string[];
  token: string;
  /** Opens the channel on loopback, and gives its address. */
  listen(): Promise<string>;
  /** Hands the channel a connection that did not come over loopback. */
  accept(connection: Duplex, machine: Machine): void;
  printed(stream: 'stdout' | 'stderr', text: string): void;
  notice(message: string): void;
  /** Resolves when all that the processes sent has been read and `more` has resolved, or after a short time limit. */
  drained(more?: Promise<unknown>): Promise<unknown>;
  /** The runtime has asked to start on the project's code. */
  wasReady(): boolean;
  /** The runtime reached the end of its work. In that case, a child that left the process group is meant to stay. */
  isDone(): boolean;
}

export interface Placement {
  /** Resolves to Python's exit code when nothing is left running. */
  run(): Promise<number>;
  kill(): Promise<void>;
  readonly isRunning: boolean;
  /** What happened, if the connection to Python's machine broke. */
  readonly loss?: string;
  /** Starts a spare Python for a later run like this one. */
  prepareSpare?(options: object): Promise<void>;
  /** For a placement that cannot find a process whose parent has ended. */
  noteDetached?(pid: number): void;
  noteDescendants?(): Promise<void>;
}
