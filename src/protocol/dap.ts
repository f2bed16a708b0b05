// Assertpoint's additions to the Debug Adapter Protocol. A run without a debugger emits the same events.
import * as z from 'zod';
import type { Moment } from './calls';
import type { Confirmation } from './confirmation';
import type { FileCoverage } from './coverage';
import type { Refusal } from './edits';
import type { Action, Failure, XfailTarget } from './failure';
import { actions } from './names';
import type { LiveOptions } from './launch';
import type { Framework, TestCase, TestResult } from './result';

export interface XfailMark {
  testId: string;
  target: XfailTarget;
  reason: string;
}

export interface RunEvents {
  /** Once, before any test. */
  'assertpoint/environment': { python: string; version: string; framework: Framework | 'program' };
  'assertpoint/started': { test: TestCase };
  /** An exception that was evidence is sent again, under the same id, if it becomes a failure. */
  'assertpoint/failure': Failure & {
    /** The same for failures of one exception type from one statement of the user's code. */
    groupId: string;
    /** The id of the failure that this one repeats, in a further attempt at its statement or test. */
    repeats?: string;
  };
  /** The same background exception came again and was not sent; `count` is the total so far. */
  'assertpoint/repeated': { failureId: string; count: number };
  /** A pause ended, or a statement that is skipped for this run failed again. */
  'assertpoint/resolved': {
    failureId: string;
    action: Action;
    /** Nobody chose the action: the run was stopped, or the process ended. */
    interrupted?: true;
  };
  /** The debugger has moved in the past. Without a `moment`, the debugger has left the past. */
  'assertpoint/moment': { failureId?: string; moment?: Moment };
  /** A paused run was about to continue, and files had been saved. One of the lists is empty. */
  'assertpoint/edits': { applied: string[]; refused: Refusal[] };
  /** The fresh run that follows edits, with `confirmEdits`. Its results replace the earlier ones. */
  'assertpoint/confirmation': Confirmation;
  /** The user chose Mark xfail. The marker is to be written when the run ends. */
  'assertpoint/xfail': XfailMark;
  /** After teardown; a late background failure sends it again. */
  'assertpoint/result': TestResult;
  'assertpoint/coverage': FileCoverage;
  /** Something kept tests from running or finishing. The message names the cause and the remedy. */
  'assertpoint/problem': { message: string };
  /** The standard event: what the test process and the adapter print. */
  output: { category: 'stdout' | 'stderr' | 'console'; output: string };
}

export type RunEvent = { [Name in keyof RunEvents]: { event: Name; body: RunEvents[Name] } }[keyof RunEvents];

export const resolveArgumentsSchema = z.object({
  failureId: z.string(),
  action: z.enum(actions),
  reason: z.string().optional(),
  /** With `restartTest`: record the test from now on. */
  record: z.boolean().optional(),
  /** With `restartTest`: record the test, and pause where this failure's exception is raised. */
  atRaise: z.boolean().optional(),
});
export type ResolveArguments = z.infer<typeof resolveArgumentsSchema>;

export const savedArgumentsSchema = z.object({ paths: z.array(z.string()).default([]) });

const ofFailure = z.object({ failureId: z.string() });
export const callsArgumentsSchema = ofFailure.extend({ parent: z.int().nullish() });
export const rowsArgumentsSchema = ofFailure.extend({
  key: z.string().optional(),
  filter: z.string().optional(),
});
export const goToArgumentsSchema = ofFailure.extend({ call: z.int().optional(), step: z.int().optional() });
export const lastChangeArgumentsSchema = z.object({
  expression: z.string(),
  frameId: z.int().optional(),
  /** The file in which the expression stands. If the frame is not of it, the innermost frame that is counts. */
  path: z.string().optional(),
});

export interface CustomRequests {
  'assertpoint/resolve': ResolveArguments;
  /** Replaces the options that it names, from the next failure on. */
  'assertpoint/configure': Partial<LiveOptions>;
  /** The answer to an `assertpoint/save` event, with the files that the user has saved since the last answer. */
  'assertpoint/saved': z.input<typeof savedArgumentsSchema>;
  /** Gives the `calls` that a call made, or that the test function made. */
  'assertpoint/calls': z.infer<typeof callsArgumentsSchema>;
  /** Gives the `rows` below the row with that key, or those of the calls that match the filter. */
  'assertpoint/rows': z.infer<typeof rowsArgumentsSchema>;
  /** Goes to a call's first line, or to that `step` of it; without a call, back to the failure. */
  'assertpoint/goTo': z.infer<typeof goToArgumentsSchema>;
  'assertpoint/lastChange': z.infer<typeof lastChangeArgumentsSchema>;
}

/** A line of our own in the Debug Console. */
export const consoleLine = (text: string): RunEvent => ({
  event: 'output',
  body: { category: 'console', output: `${text}\n` },
});
