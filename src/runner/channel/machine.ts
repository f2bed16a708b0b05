// Where a Python process runs: on this machine, or on a remote machine or container with other files and process ids.
import type { RuntimeOptions } from '../../protocol/runtime';

export interface Machine {
  readonly isRemote: boolean;
  /** The local folders that a remote machine is allowed to use. */
  readonly mappedFolders?: string[];
  /** Parses a message from that machine, and converts the value of every `path` key. */
  parse(json: string): unknown;
  /** Converts the paths the other way, for a message to that machine. */
  stringify(message: object): string;
  adapt(options: RuntimeOptions): RuntimeOptions;
}
