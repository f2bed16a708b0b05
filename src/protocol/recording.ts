// The log that the runtime writes while it records. Everything in it is named by a number, from one count.
import * as z from 'zod';

/**
 * How an object's members are laid out. `list`, `queue`, `set` and `exception` have items; `text` has none; the
 * others have all keys or names first, and then all values.
 */
export type Form =
  | ('list' | 'queue' | 'set' | 'exception' | 'text')
  | ('dict' | 'object' | 'record' | 'namespace' | 'locals' | 'globals');

/** Of a longer list, the log has the first members and so many of the last. */
export const tailLength = 20;

export interface RecordedFunction {
  path: string;
  line: number;
  name: string;
  qualifiedName: string;
  parameters: string[];
  /** The scope of its module. */
  globals: number;
}

/** A call, or the id and name of the thread if no recorded call is further up. */
type Caller = number | [id: number, name: string];

/** Changes of values come before the step, call or ending at which they were noticed. */
export type LogEntry =
  | [kind: 'function', number: number, facts: RecordedFunction]
  /** `hasAttributes`: the last member of such a container is its `__dict__`. */
  | [kind: 'type', number: number, name: string, form: Form, hasAttributes: boolean, classes: number[]]
  /** A value that never changes. */
  | [kind: 'text', number: number, type: string, text: string]
  /** `cause` is the call whose line made the change, or 0. `head` is the number of items, or the text. */
  | [kind: 'value', number: number, cause: number, type: number, head: number | string, members: number[]]
  | [kind: 'unknown', number: number]
  /** Its number is also that of its scope. It `isJoined` if it had begun unseen. */
  | [kind: 'call', number: number, of: number, caller: Caller, isJoined: boolean]
  | [kind: 'resume', call: number, caller: Caller]
  /** The line is about to run. */
  | [kind: 'line', call: number, line: number]
  /** `value` is 0 if it is not known. An `exception` has reached the call; with `raise` it leaves it. */
  | [kind: 'return' | 'yield' | 'raise' | 'exception', call: number, value: number]
  /** What follows this, up to the next entry, was not recorded. */
  | [kind: 'gap'];

export const recordedSchema = z.object({
  type: z.literal('recorded'),
  /** Counts the recordings of a process. */
  serial: z.number(),
  /** How many entries came before these. */
  start: z.number(),
  // To check each member of 100,000 entries would take longer than it did to record them.
  entries: z.array(z.custom<LogEntry>(Array.isArray)),
});
export type Recorded = z.infer<typeof recordedSchema>;

/** Where in a recording a failure or a stop is. */
export const positionSchema = z.object({
  serial: z.number(),
  /** How many entries come before it. */
  end: z.number(),
  /** Outermost first. */
  stack: z.array(z.tuple([z.number(), z.number()])),
  test: z.object({ path: z.string(), name: z.string() }).optional(),
  isAfterEdit: z.boolean(),
});
export type Position = z.infer<typeof positionSchema>;
