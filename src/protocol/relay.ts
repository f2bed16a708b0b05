// What the adapter and the relay on another side, or in a terminal, tell each other.
import * as z from 'zod';

/** The folders of `dist/` that the other side needs. */
export const parts = ['runtime', 'debugpy'] as const;
export type Part = (typeof parts)[number];

export interface Invitation {
  /** The hash of what the parts hold. */
  stamp: string;
  parts: Part[];
  /** To look for on that side. */
  folders: string[];
  cacheFolder?: string;
}

export const versionSchema = z.tuple([z.int(), z.int()]);

export const surveySchema = z.object({
  version: versionSchema,
  cwd: z.string(),
  /** What `cwd` holds. */
  names: z.array(z.string()),
  /** Those of the invitation that exist, each with its absolute spellings: the real one first. */
  folders: z.record(z.string(), z.array(z.string())),
  temporaryFolder: z.string(),
  /** Null if no folder is writable. */
  cacheFolder: z.string().nullable(),
  missing: z.array(z.enum(parts)),
});
export type Survey = z.infer<typeof surveySchema>;

/** How the supervisor is to start Python. */
export interface Order {
  args: string[];
  cwd: string;
  /** Changes to its own variables. */
  env: Record<string, string | null>;
  /** Whether Python has the supervisor's terminal, or else whether input comes over the link. */
  streams: 'terminal' | 'input' | 'output';
  /** With it, Python gets a new terminal of so many rows and columns. */
  size?: [number, number];
  /** With it, the channel too goes over the link. */
  token?: string;
}

export const exitedSchema = z.object({ exited: z.int() });
