// What each side answers on the control channel. `scripts/pythonTypes.mjs` gives Python these types too.
import * as z from 'zod';
import type { PreparedEdits } from './edits';
import type { FailureDetails } from './failure';
import type { Position } from './recording';
import type { Invitation } from './relay';
import type { Outcome } from './result';
import type { Decision, RuntimeOptions } from './runtime';

type Nothing = Record<string, never>;

/** How the runner is to change a report of its own. Empty if the report stays as it is. */
export interface VerdictChange {
  outcome?: Outcome;
  text?: string;
  /** The user has chosen Restart test, so this attempt gives no result. */
  restart?: boolean;
}

export interface UnreadJobsReply {
  /** The process is to ask for a `turn` for each of these. */
  pauses?: { job: string; details: FailureDetails }[];
  /** The jobs whose exceptions now count as failures. */
  failed?: string[];
}

export interface HostReply {
  /** Why that worker has to go without the runtime. */
  refusal?: string;
  options?: RuntimeOptions;
  /** In base64, by the name of the part. */
  archives?: Record<string, string>;
}

/** A result from an earlier Python of the run, for the runner's own reports. */
export interface EarlierResult {
  testId: string;
  outcome: Outcome;
  /** In seconds. */
  duration: number;
  /** The report of a failure, or the reason for a skip or an xfail. */
  text: string;
  properties: { name: string; value: string }[];
}

/** The adapter's reply, by the type of the message that waits for it. After Stop, most replies are empty. */
export interface Replies {
  join: RuntimeOptions;
  ready: Nothing;
  problem: Nothing;
  failure: Decision;
  turn: Decision;
  unreadJobs: UnreadJobsReply;
  verdict: VerdictChange;
  tracebacks: { text?: string };
  earlierResults: { results: EarlierResult[] };
  successor: { follows: boolean };
  breakpoint: { attached: boolean };
  invite: Invitation | { refusal: string };
  host: HostReply;
  flush: Nothing;
  done: Nothing;
}

export const loadedFileSchema = z.object({ path: z.string() });
export type LoadedFile = z.infer<typeof loadedFileSchema>;

/** A running frame whose line an edit has moved. */
export const movedFrameSchema = z.object({
  path: z.string(),
  name: z.string(),
  line: z.number(),
  now: z.number(),
});
export type MovedFrame = z.infer<typeof movedFrameSchema>;

/** The `result` with which the runtime acknowledges a command. */
export type CommandResult = string | PreparedEdits | LoadedFile[] | MovedFrame[] | Position[] | null;
