import type { XfailTarget } from '../../protocol/failure';
import type { Outcome, TestCase } from '../../protocol/result';
import type { Report } from '../../protocol/runtime';
import type { PauseClock } from './pauseClock';
import type { OutcomeOverride, VerdictInput } from './verdict';

/** What is known of one attempt at a test. `Attempts` has the state of that attempt. */
export interface TestRecord extends VerdictInput {
  testId: string | null;
  test?: TestCase;
  path?: string;
  xfailTarget?: XfailTarget;
  /** Present once the test has ended. */
  reports?: Report[];
  /** In milliseconds, once it has ended. */
  duration?: number;
  clock?: PauseClock;
  /** The process that runs the test. */
  pid?: number;
  /** The groups of its background failures that were resumed. */
  resumedGroups?: Set<string>;
  outcome?: Outcome;
  reason?: string;
  /** The user had edited files before the test ended. */
  afterEdit?: true;
  /** In a confirming run: the user's earlier Mark xfail or Skip test, which holds if the test fails again. */
  earlierChoice?: OutcomeOverride;
  /** The runner already has an outcome other than `passed` for the test, and must not count the test twice. */
  runnerHasOutcome?: boolean;
}
