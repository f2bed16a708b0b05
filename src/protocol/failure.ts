// What is known about one exception. The runtime writes it; the adapter, the CLI and the panel read it.
import * as z from 'zod';
import type { Row } from './calls';
import { comparisonSchema } from './comparison';
import { actions, filterIds } from './names';

export type { Comparison, ValueTree } from './comparison';

export type FilterId = (typeof filterIds)[number];

export type Action = (typeof actions)[number];

export const phaseSchema = z.enum(['import', 'setup', 'call', 'teardown']);
export type Phase = z.infer<typeof phaseSchema>;

const variableSchema = z.object({ name: z.string(), value: z.string() });
export type Variable = z.infer<typeof variableSchema>;

const frameSchema = z.object({
  path: z.string(),
  /** One-based, like every line number outside the language server. */
  line: z.number(),
  name: z.string(),
  /** Standard library or installed package, as opposed to the user's own code. */
  library: z.boolean(),
  source: z.string().optional(),
  /** Folded recursion: this many further frames followed this one and were left out. */
  repeats: z.number().optional(),
  /** The frame has returned or unwound, so its `with` exits and `finally` blocks have run. */
  ended: z.boolean().optional(),
  /** A snapshot, taken for the user's frames of thread and worker exceptions. */
  locals: z.array(variableSchema).optional(),
});
export type Frame = z.infer<typeof frameSchema>;

export interface ExceptionInfo {
  type: string;
  message: string;
  notes: string[];
  /** Outermost first, as Python prints them. */
  frames: Frame[];
  cause?: ExceptionInfo;
  context?: ExceptionInfo;
  /** The members of an exception group. */
  children: ExceptionInfo[];
}

export const exceptionSchema: z.ZodType<ExceptionInfo> = z.lazy(() =>
  z.object({
    type: z.string(),
    message: z.string(),
    notes: z.array(z.string()),
    frames: z.array(frameSchema),
    cause: exceptionSchema.optional(),
    context: exceptionSchema.optional(),
    children: z.array(exceptionSchema),
  }),
);

const originSchema = z.object({
  pid: z.number(),
  /** The thread's name. */
  thread: z.string(),
  /** The name of a worker process; absent in the process that runs the test. */
  process: z.string().optional(),
  /** The name of an asyncio task. */
  task: z.string().optional(),
  source: z.enum([
    'test',
    'thread',
    'future',
    'pool',
    'process',
    'task',
    'subprocess',
    'unraisable',
    'log',
    'warning',
  ]),
  /** The innermost line of the user's code that started the thread, process or task. */
  startedAt: frameSchema.optional(),
});
export type Origin = z.infer<typeof originSchema>;
export type OriginSource = Origin['source'];

/** The statement at which the failure is shown: the innermost one of test code, else of the user's code. */
const statementSchema = z.object({
  path: z.string(),
  /** The line that the traceback names. */
  line: z.number(),
  firstLine: z.number(),
  /** All lines of the statement from `firstLine` on, dedented; of a compound statement, the header. */
  source: z.string(),
  /** The variables that the statement mentions. */
  values: z.array(variableSchema),
});
export type Statement = z.infer<typeof statementSchema>;

/** Where a test's xfail marker belongs. */
export const xfailTargetSchema = z.object({
  /** `pytest` takes `@pytest.mark.xfail`; `unittest` takes `@unittest.expectedFailure`. */
  style: z.enum(['pytest', 'unittest']),
  /** The file that defines the function. */
  path: z.string(),
  /** Enclosing classes, then the function, as defined in `path`. */
  names: z.array(z.string()),
  /** The class that runs the test, when it inherits the method: a marker would reach its siblings too. */
  inheritedBy: z.string().optional(),
  /** One case of a parametrized test. */
  case: z
    .object({
      id: z.string(),
      /**
       * One entry for each `parametrize` mark that applies: its argument names, this case's row and the
       * number of rows. Empty when the cases come from elsewhere (a fixture, a hook, another framework).
       */
      marks: z.array(z.object({ names: z.array(z.string()), index: z.number(), count: z.number() })),
      /** How many cases of the function were collected in all, where that is known. */
      total: z.number().optional(),
    })
    .optional(),
  /** The class for `raises=`. Absent when it cannot be imported, or the test itself does not raise it. */
  raises: z.object({ module: z.string(), name: z.string() }).optional(),
});
export type XfailTarget = z.infer<typeof xfailTargetSchema>;
export type ParametrizeRow = NonNullable<XfailTarget['case']>['marks'][number];

export const outputSchema = z.array(z.object({ name: z.string(), text: z.string() }));
export type CapturedOutput = z.infer<typeof outputSchema>;
export type OutputSection = CapturedOutput[number];

/** The part of a failure that the runtime supplies. */
export const failureDetailsSchema = z.object({
  id: z.string(),
  /** For a failed import, the file's id. Null outside any test, as in a `program`. */
  testId: z.string().nullable(),
  kind: z.enum(filterIds),
  phase: phaseSchema,
  /** The failing frame is still running, as opposed to post-mortem. */
  live: z.boolean(),
  /** Shown with the test, but no reason for it to fail. */
  evidence: z.boolean(),
  origin: originSchema,
  exception: exceptionSchema,
  comparison: comparisonSchema.optional(),
  statement: statementSchema.optional(),
  /** The statement that raised, if that is in the user's code outside the tests. */
  raisedAt: statementSchema.optional(),
  /** Retry has failed again, and ran none of the functions that were edited. */
  missedEdit: z.boolean().optional(),
  /** What the test has printed and logged so far. */
  output: outputSchema,
  /** Sentences for the user, such as why a condition could not be evaluated. */
  remarks: z.array(z.string()),
  /** Why an action cannot work here. */
  unavailable: z.partialRecord(z.enum(actions), z.string()),
  xfailTarget: xfailTargetSchema.optional(),
});
export type FailureDetails = z.infer<typeof failureDetailsSchema>;
export type UnavailableActions = FailureDetails['unavailable'];

export interface Failure extends FailureDetails {
  paused: boolean;
  /** What `assertpoint/resolve` accepts; empty unless paused. */
  actions: Action[];
  /** The top rows of "How it got here". Absent if nothing was recorded. */
  outline?: Row[];
  /** The recording has gaps, and a recording that `restartTest` asks for would have fewer. */
  isThinned?: boolean;
}
