// The control channel between the adapter and the runtime in each Python process: one JSON message a line.
import * as z from 'zod';
import { fileCoverageSchema } from './coverage';
import { failureDetailsSchema, outputSchema, xfailTargetSchema, type Action, type FilterId } from './failure';
import { outcomeRuleSchema, type Launch, type OutcomeRule } from './launch';
import { frameworks } from './names';
import { positionSchema, recordedSchema } from './recording';
import { outcomeSchema, testCaseSchema } from './result';

export const messageLimit = 16 * 1024 * 1024;

/** The first line of a connection. */
export const helloSchema = z.object({
  token: z.string(),
  pid: z.int(),
  name: z.string().nullable(),
  root: z.boolean(),
});
export type Hello = z.infer<typeof helloSchema>;

/** A first line in place of that: debugpy's own connection, with the token of `attach`. */
export const debuggerHelloSchema = z.object({ debugger: z.string() });
export type DebuggerHello = z.infer<typeof debuggerHelloSchema>;

/** A line before either: xdist's controller says from which host it relays this connection. */
export const relayedSchema = z.object({ token: z.string(), host: z.string() });
export type Relayed = z.infer<typeof relayedSchema>;

/** What makes a line a message at all. With `seq`, its sender waits for a reply. */
export const envelopeSchema = z.object({ type: z.string(), seq: z.number().optional() });

/** What the runner itself said of one phase or subtest. */
const reportSchema = z.object({
  outcome: outcomeSchema,
  /** In seconds. */
  duration: z.number(),
  reason: z.string().optional(),
  text: z.string().optional(),
  subtest: z.string().optional(),
  unexpectedPass: z.boolean().optional(),
  /** For `xpassed`: unittest fails the run for it, pytest does not. */
  failsRun: z.boolean().optional(),
  /** What the test gave to pytest's `record_property`. */
  properties: z.array(z.object({ name: z.string(), value: z.string() })).optional(),
});
export type Report = z.infer<typeof reportSchema>;

const roleSchema = z.enum([
  'failure',
  // It only wraps, or was provoked by, a failure that has had its pause.
  'duplicate',
  // It may pause now, but fails the test only if nobody looks at its job.
  'undecided',
  // A job's exception. It fails the test if nobody looks at the job, and is evidence otherwise.
  'unread',
  // As `unread`, from the parent's copy: used if the worker itself sent nothing.
  'unreadCopy',
  'evidence',
]);
export type Role = z.infer<typeof roleSchema>;

/** What the user's filters, breakpoints and rules ask for. Only Python can evaluate their conditions. */
const policyResultSchema = z.object({
  pause: z.boolean(),
  breakpoint: z.number().optional(),
  log: z.string().optional(),
  rule: outcomeRuleSchema.optional(),
});
export type PolicyResult = z.infer<typeof policyResultSchema>;

/** Where an exception first reached the user's code. Python recognizes it by this in the test's next attempt. */
const raiseSiteSchema = z.object({
  type: z.string(),
  message: z.string(),
  /** The file, the function and the text of the line. */
  place: z.string(),
  /** The places that the exception passed. */
  way: z.array(z.string()),
  /** How often that line had raised that class in the test, or 0 if Python did not count. */
  occurrence: z.number(),
});
export type RaiseSite = z.infer<typeof raiseSiteSchema>;

const failureMessageSchema = z.object({
  type: z.literal('failure'),
  details: failureDetailsSchema,
  role: roleSchema,
  policyResult: policyResultSchema,
  job: z.string().optional(),
  /** Identifies the guarded statement. */
  site: z.string().optional(),
  /** A background exception of a test that is marked xfail. */
  expected: z.boolean(),
  position: positionSchema.optional(),
  raiseSite: raiseSiteSchema.optional(),
});
export type FailureMessage = z.infer<typeof failureMessageSchema>;

/** A job that nobody has looked at by the end of its test, and how many exceptions it had. */
const unreadJobSchema = z.object({ job: z.string(), testId: z.string().nullable(), count: z.number() });
export type UnreadJob = z.infer<typeof unreadJobSchema>;

export const runtimeMessageSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('join') }),
  // The process is about to run the user's code, and waits until the debugger is configured.
  z.object({ type: z.literal('ready') }),
  z.object({
    type: z.literal('acknowledge'),
    command: z.number(),
    error: z.string().nullable(),
    result: z.unknown().optional(),
  }),
  z.object({
    type: z.literal('environment'),
    python: z.string(),
    version: z.string(),
    framework: z.enum([...frameworks, 'program']),
  }),
  z.object({ type: z.enum(['problem', 'notice']), message: z.string() }),
  z.object({ type: z.literal('fault'), text: z.string() }),
  z.object({ type: z.enum(['preview', 'collected']), tests: z.array(testCaseSchema) }),
  z.object({
    type: z.literal('uncollected'),
    testId: z.string(),
    path: z.string(),
    line: z.number().optional(),
    report: reportSchema,
  }),
  z.object({ type: z.literal('started'), test: testCaseSchema }),
  z.object({
    type: z.literal('finished'),
    testId: z.string(),
    reports: z.array(reportSchema),
    output: outputSchema,
    xfailTarget: xfailTargetSchema.nullish(),
  }),
  z.object({ type: z.literal('crashed'), testId: z.string(), code: z.number() }),
  // A child that leads a process group of its own.
  z.object({ type: z.literal('detached'), pid: z.int().min(2) }),
  z.object({ type: z.literal('covered'), file: fileCoverageSchema }),
  recordedSchema,
  failureMessageSchema,
  z.object({ type: z.literal('unreadJobs'), jobs: z.array(unreadJobSchema) }),
  z.object({ type: z.literal('turn'), failureId: z.string() }),
  // The runner is about to log this outcome, and asks whether to change it.
  z.object({
    type: z.literal('verdict'),
    testId: z.string().nullable(),
    outcome: outcomeSchema,
    final: z.boolean(),
  }),
  // The reply's `text` has the tracebacks of the background exceptions that fail the test.
  z.object({ type: z.literal('tracebacks'), testId: z.string().nullable() }),
  // Asks for the results that this Python will not reach itself. Each is given once.
  z.object({ type: z.literal('earlierResults') }),
  // After an interrupt: asks whether a new Python will run the remaining tests.
  z.object({ type: z.literal('successor') }),
  z.object({ type: z.literal('breakpoint') }),
  // A step has left the test, so no stop follows.
  z.object({ type: z.literal('stepEnded') }),
  // xdist's controller asks for the `Invitation` of a remote worker, and then passes on its `Survey`, as JSON.
  z.object({ type: z.literal('invite') }),
  z.object({
    type: z.literal('host'),
    name: z.string(),
    survey: z.string(),
    /** What xdist has copied into the worker's folder. */
    synced: z.array(z.object({ path: z.string(), name: z.string() })),
  }),
  // The reply shows that all earlier messages have arrived.
  z.object({ type: z.literal('flush') }),
  z.object({ type: z.literal('done') }),
]);
export type RuntimeMessage = z.infer<typeof runtimeMessageSchema>;

/** The reply to `join`. */
export interface RuntimeOptions extends Pick<
  Launch,
  'args' | 'tests' | 'exclude' | 'program' | 'justMyCode' | 'failFast' | 'workers' | 'coverage' | 'configFrom'
> {
  /** The runtime replaces `auto` with its choice, and passes the options on to its workers. */
  framework: Launch['framework'] | 'program';
  cwd: string;
  /** The workspace. A module in `temporaryFolder` that is outside the workspace never counts as edited by the user. */
  root: string;
  temporaryFolder: string;
  debug: boolean;
  discover: boolean;
  /** Discovery must report tests as it finds them, ahead of its final list. */
  preview?: boolean;
  /** This Python follows another of the same run: for the tests that remain, or to confirm all results. */
  follows?: 'remaining' | 'confirming';
  /** What the project's files suggest, for `auto`. */
  hints: { frameworks: (typeof frameworks)[number][]; functions: boolean; managePy?: string };
  /** Regular expressions for absolute paths with forward slashes. */
  instrument: string[];
  cacheFolder: string;
  /** With `coverage`: measured children write their data to the first of these that can be made. */
  coverageFolders: string[];
  /** On the host of a remote worker: its name, which keeps the ids of its processes apart. */
  host?: string;
  /** Changes whenever the code that fills the cache does. */
  runtimeStamp: string;
}

/** Stop at the next line, or in the first call of the statement that is repeated. */
export type StepMode = boolean | 'into';

/** The reply to `failure` and `turn`. After a pause the runtime asks for its `turn` again. */
export type Decision = { pause: true } | { action: Action; step?: StepMode; edited?: boolean };

export interface FailedBreakpoint {
  id: number;
  path: string;
  line: number;
  condition: string;
  logMessage?: string;
}

/** The exception at whose raising the test is to pause. `pattern` is a regular expression for its message. */
export interface AwaitedRaise {
  testId: string | null;
  site: RaiseSite;
  pattern: string;
}

export interface Policy {
  /** The filters that are on, each with its condition or an empty string. */
  filters: Partial<Record<FilterId, string>>;
  breakpoints: FailedBreakpoint[];
  rules: OutcomeRule[];
  /** Every process needs debugpy from its start. */
  tracing: boolean;
  record: Launch['record'];
  /** These are recorded in any case. */
  recordedTests: (string | null)[];
  awaitedRaise?: AwaitedRaise;
}

/** The part that a debug session decides. */
export type PausePolicy = Pick<Policy, 'filters' | 'breakpoints' | 'tracing' | 'awaitedRaise'>;

export interface SavedFile {
  path: string;
  /** One character for each byte. */
  content: string;
}

export type Command =
  | { type: 'policy'; policy: Policy }
  | { type: 'attach'; token: string }
  /** Asks for the text of a file. */
  | { type: 'source'; path: string }
  /** Asks for the modules that edits can be swapped into. */
  | { type: 'loadedFiles' }
  /** `linesOnly`: nothing but line breakpoints needs it. */
  | { type: 'trace'; on: boolean; linesOnly: boolean }
  /** Work out the saved edits, and answer with `PreparedEdits`. */
  | { type: 'prepareEdits'; paused: boolean; restart: boolean; sent: SavedFile[] }
  | { type: 'commitEdits' }
  /** Asks for the running frames that an edit has moved. */
  | { type: 'movedFrames' }
  /** Asks for the recording so far, and for the `Position` of each thread. */
  | { type: 'threadPositions' }
  /** Some process is about to stop, so time-outs must not fire. */
  | { type: 'stopping' }
  /** The user has stopped the run: end the test, and run teardown. */
  | { type: 'interrupt' };
