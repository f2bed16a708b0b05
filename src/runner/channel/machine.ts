// Where a Python process runs: on this machine, or on one with other files and process ids.
import type { RuntimeOptions } from '../../protocol/runtime';

export interface Machine {
  readonly isRemote: boolean;
  /** The folders of this machine that a remote side is trusted with. */
  readonly mappedFolders?: string[];
  /** Converts the value of every `path` key in a message of that side's. */
  parse(json: string): unknown;
  /** Likewise, for a message to it. */
  stringify(message: object): string;
  adapt(options: RuntimeOptions): RuntimeOptions;
}
