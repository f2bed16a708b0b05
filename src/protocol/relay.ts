// The messages between the adapter and the relay, which runs on a remote machine or in a terminal.
import * as z from 'zod';

/** The folders of `dist/` that the remote machine needs. */
export const parts = ['runtime', 'debugpy'] as const;
export type Part = (typeof parts)[number];

export interface Invitation {
  /** The hash of what the parts hold. */
  stamp: string;
  parts: Part[];
  /** The folders to look for on the remote machine. */
  folders: string[];
  cacheFolder?: string;
}

export const versionSchema = z.tuple([z.int(), z.int()]);

export const surveySchema = z.object({
  version: versionSchema,
  cwd: z.string(),
  /** What `cwd` holds. */
  names: z.array(z.string()),
  /** The invitation's folders that exist, each with its absolute paths. The real path comes first. */
  folders: z.record(z.string(), z.array(z.string())),
  temporaryFolder: z.string(),
  /** Null if no folder is writable. */
  cacheFolder: z.string().nullable(),
  /** Where in that folder the parts go. */
  home: z.string().nullish(),
  missing: z.array(z.enum(parts)),
});
export type Survey = z.infer<typeof surveySchema>;

/** How the supervisor is to start Python. */
export interface Order {
  args: string[];
  cwd: string;
  /** Changes to its own variables. */
  env: Record<string, string | null>;
  /** Whether Python has the supervisor's terminal, or else whether input comes through the tunnel. */
  streams: 'terminal' | 'input' | 'output';
  /** If present, Python gets a new terminal with this many rows and columns. */
  size?: [number, number];
  /** If present, the channel also goes through the tunnel. */
  token?: string;
}

export const exitedSchema = z.object({ exited: z.int() });
export type Exited = z.infer<typeof exitedSchema>;
