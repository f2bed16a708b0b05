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
  /** All its variables, bound or not. */
  locals: string[];
  /** Those that it shares with an inner or outer function, which can assign them too. */
  cells: string[];
  /** A generator or a coroutine. */
  canSuspend: boolean;
  /** The scope of its module. */
  globals: number;
}

export interface RecordedType {
  name: string;
  form: Form;
  /** Such as `decimal.Decimal` for a class of the standard library, and `enum` for one that compares by identity. */
  exact: string | null;
  /** The last member of such a container is its `__dict__`. */
  hasAttributes: boolean;
  /** Its objects have contents beside their members, which cannot be read. */
  isOpaque: boolean;
  /** Those of its bases that are the user's, itself included. */
  classes: number[];
  /** The operators that conditions use, if it defines them, and its properties and other data descriptors. */
  overrides: string[];
}

/**
 * What a gap leaves out. `repeats`: calls and lines that the recording has from earlier. `lines`: those, and
 * other lines too. `deadline`: as `lines`, since the test's time was running out. `overflow`: whatever ran
 * while Python's stack was full.
 */
export type Gap = 'repeats' | 'lines' | 'deadline' | 'overflow';

/** In place of the time since which a value has changed: the line of the entry's `cause` has changed it. */
export const byThatLine = -1;

/** A call, or the id and name of the thread if no recorded call is further up. */
type Caller = number | [id: number, name: string];

/** The entries of a look at the values come before the step, call or ending at which it was made. */
export type LogEntry =
  | [kind: 'python', minor: number]
  | [kind: 'function', number: number, facts: RecordedFunction]
  | [kind: 'type', number: number, facts: RecordedType]
  /** A value that never changes. It can come after the entries that name it. */
  | [kind: 'text', number: number, type: number, text: string]
  /**
   * `cause` is the call whose line has run last, or 0. `since` is the time at which the object was last checked,
   * 0 if it never was, or `byThatLine`. `head` is the number of items, or the text. The text of a long array
   * has a digest of all its content on a second line.
   */
  | [
      kind: 'value',
      number: number,
      cause: number,
      since: number,
      type: number,
      head: number | string,
      members: number[],
    ]
  /** The objects that this look has checked, and each look until the next such entry. No other is known. */
  | [kind: 'checked', numbers: number[]]
  /** A call's variables could not be read. */
  | [kind: 'unknown', scope: number]
  /** Its number is also that of its scope. It `isJoined` if it had begun unseen. */
  | [kind: 'call', number: number, of: number, caller: Caller, isJoined: boolean]
  | [kind: 'resume', call: number, caller: Caller]
  /** The line is about to run. */
  | [kind: 'line', call: number, line: number]
  /** `value` is 0 if it is not known. An `exception` has reached the call; with `raise` it leaves it. */
  | [kind: 'return' | 'yield' | 'raise' | 'exception', call: number, value: number]
  /** What follows this, up to the next entry, was not recorded. */
  | [kind: 'gap', leftOut: Gap];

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
