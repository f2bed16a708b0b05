// Tests and their verdicts: the one model behind discovery, Run and Debug.
import * as z from 'zod';
import type { CapturedOutput, XfailTarget } from './failure';
import type { frameworks } from './names';

export type Framework = (typeof frameworks)[number];

export const outcomeSchema = z.enum(['passed', 'failed', 'errored', 'skipped', 'xfailed', 'xpassed']);
export type Outcome = z.infer<typeof outcomeSchema>;

export const testCaseSchema = z.object({
  /** The runner's own id. Opaque: pass it back, never parse it. */
  id: z.string(),
  /** The absolute path of the file that the test was collected from. */
  path: z.string(),
  /** Enclosing classes, then the function. */
  names: z.array(z.string()),
  /** The label of one case of a parametrized test, without brackets. */
  case: z.string().optional(),
  /** The function's first line (its first decorator's, if it has one); absent when defined in another file. */
  line: z.number().optional(),
  /** Marker names. */
  tags: z.array(z.string()).optional(),
});
export type TestCase = z.infer<typeof testCaseSchema>;

export interface Subtest {
  label: string;
  outcome: Outcome;
  /** The runner's text for a subtest that did not pass. */
  report?: string;
}

export interface TestResult {
  /** For a file that could not be imported, or a class or module fixture that failed, the runner's id for it. */
  testId: string;
  outcome: Outcome;
  failureIds: string[];
  /** Absent when `testId` names no single test. */
  test?: TestCase;
  /** The file, when `testId` names no single test. */
  path?: string;
  /** In milliseconds. */
  duration: number;
  /** Why the test was skipped or expected to fail. */
  reason?: string;
  /** The test is marked xfail, and passed. The outcome is `xpassed`, or `failed` if the marker is strict. */
  unexpectedPass?: boolean;
  /** Where that marker is, if `unexpectedPass`. */
  xfailTarget?: XfailTarget;
  /** The runner's own text for a failure. */
  report?: string;
  /** The user had edited files of the project before this result was reached. */
  afterEdit?: true;
  /** One sentence for each way in which the verdict differs from the runner's own. */
  remarks: string[];
  subtests: Subtest[];
  output: CapturedOutput;
}
