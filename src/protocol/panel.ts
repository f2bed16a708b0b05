// Messages between the failure panel's page and its host. The page refers to things by number and
// never names a command or a path, so the most that it can ask for is what the run already holds.
import * as z from 'zod';
import type { Moment, Row } from './calls';
import type { Confirmation } from './confirmation';
import type { Action, Failure, Origin } from './failure';
import { actions } from './names';
import type { Outcome, TestResult } from './result';

/** One exception in brief: enough for a row in a list. */
export interface Entry {
  /** Unique across runs, unlike a failure's id. */
  key: number;
  testId: string | null;
  /** The test's name for people. */
  title: string;
  type: string;
  /** The first line of the message, shortened. */
  headline: string;
  groupId: string;
  /** The innermost line of the user's code. */
  place?: { path: string; line: number };
  /** The failing statement is an assertion. */
  isAssertion: boolean;
  origin: Origin;
  evidence: boolean;
  /** The failure has a row among the run's failures. The others show only beside a failure of their test. */
  listed: boolean;
  count: number;
  paused: boolean;
  /** At a pause: the user has edited files, so Try the fix comes first. `reason` says what an attempt showed. */
  advice?: { reason?: string };
  /** A further attempt has failed in the same place, and has taken this failure's row. */
  isRepeated?: boolean;
  /** The user has changed code since its recording. */
  isEdited?: boolean;
  /** What was done about it. */
  action?: Action;
  /** Its pause ended with its process, as at Stop. */
  interrupted?: boolean;
  /** How its test ended. */
  outcome?: Outcome;
}

const runModeSchema = z.enum(['run', 'debug']);
export type RunMode = z.infer<typeof runModeSchema>;

export type RunState = 'none' | 'debugging' | 'running' | 'ended';

export interface FixNews {
  /** Such as "test_total passes now". */
  passing?: string;
  confirmation?: Confirmation;
}

/** What changed since the last update. */
export interface Update {
  /** Forget all earlier updates first. */
  reset: boolean;
  run: RunState;
  /** How many tests failed. A test can fail without an exception, as when Python crashes. */
  failedTests: number;
  news?: FixNews;
  /** The key of the failure that fills the page. */
  shown?: number;
  entries: Entry[];
  /** In full: the shown failure, and those that the page asked for. */
  details: [key: number, failure: Failure][];
  /** The result of the shown failure's test. */
  result?: TestResult;
  /** The rows of its recording that the page asked for, by `rowsBelow` or `rowsMatching`. */
  rows: [query: string, rows: Row[]][];
  /** Where in its past the debugger stands. */
  moment?: Moment;
  /** The default key binding of each action. */
  shortcuts: Partial<Record<Action, string>>;
}

const routeSchema = z.array(z.union([z.enum(['cause', 'context']), z.int().min(0)]));
/** The way from a failure's exception to one below it; a number picks a member of a group. */
export type Route = z.infer<typeof routeSchema>;

const placeSchema = z.union([
  z.enum(['statement', 'raisedAt', 'startedAt']),
  z.strictObject({ route: routeSchema, frame: z.int().min(0) }),
]);
export type Place = z.infer<typeof placeSchema>;

const key = z.int();

export const pageMessageSchema = z.discriminatedUnion('type', [
  /** The page has loaded and holds nothing. */
  z.strictObject({ type: z.literal('ready') }),
  z.strictObject({ type: z.literal('show'), key }),
  z.strictObject({ type: z.literal('load'), key }),
  z.strictObject({
    type: z.literal('resolve'),
    key,
    action: z.enum(actions),
    record: z.boolean().optional(),
    atRaise: z.boolean().optional(),
  }),
  z.strictObject({ type: z.literal('rows'), key, row: z.string().optional(), filter: z.string().optional() }),
  /** To a recorded call; without one, back to the failure. */
  z.strictObject({ type: z.literal('goTo'), key, call: z.int().optional(), step: z.int().optional() }),
  z.strictObject({ type: z.literal('open'), key, place: placeSchema }),
  z.strictObject({ type: z.literal('compare'), key }),
  z.strictObject({ type: z.literal('copy') }),
  /** The whole run, its failures, or the group of the failure with this key. */
  z.strictObject({
    type: z.literal('repeat'),
    mode: runModeSchema,
    what: z.union([z.enum(['run', 'failures']), key]),
  }),
]);
export type PageMessage = z.infer<typeof pageMessageSchema>;
