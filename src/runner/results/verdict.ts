// Combines the runner's reports into one outcome, and then applies the user's actions and the background failures.
import type { Action, FilterId, Phase } from '../../protocol/failure';
import type { LiveOptions } from '../../protocol/launch';
import type { Outcome } from '../../protocol/result';
import type { Report } from '../../protocol/runtime';

/** Why a failure does not make its test fail: the user's action, or a rule. */
export interface OutcomeOverride {
  outcome: 'xfailed' | 'skipped' | 'passed';
  reason: string;
  remark: string;
}

/** What a verdict needs to know of a failure. */
export interface FailureEntry {
  id: string;
  kind: FilterId;
  phase: Phase;
  /** Such as `test_cart.py:12`. */
  place: string;
  /** Such as `ValueError: no stock`. */
  summary: string;
  isAssertion: boolean;
  /** The traceback of a background exception, until it has been added to the runner's report. */
  traceback?: string;
  /** The user has seen the failure at a pause. */
  wasPaused?: boolean;
  /**
   * The failure is a reason for the test to fail. A duplicate is not, nor is an exception that the test may
   * still expect.
   */
  counts: boolean;
  /** The test is marked xfail. */
  expected: boolean;
  /** For Try the fix, what it came to: Retry or Restart test. */
  action?: Action;
  /** A further attempt has failed here again, and stands for this failure. */
  isRepeated?: boolean;
  override?: OutcomeOverride;
}

export interface VerdictInput {
  failures: FailureEntry[];
  /** Background exceptions beyond those that are kept. */
  overflow: number;
  /** Mark xfail or Skip test. */
  choice?: OutcomeOverride;
  /** The names of the files whose edits were applied while the test ran. */
  edited?: string[];
}

export interface Verdict {
  outcome: Outcome;
  reason?: string;
  remarks: string[];
}

export const isFailing = (outcome: Outcome) => outcome === 'failed' || outcome === 'errored';
export const isSkip = (action: Action | undefined) => action === 'skip' || action === 'skipAlways';
/** After these actions the exception is gone, and the test goes on. */
export const goesOn = (action: Action | undefined) => isSkip(action) || action === 'retry';

export const hasOwnFailure = ({ failures }: VerdictInput) =>
  failures.some(({ counts, kind, action }) => counts && kind !== 'background' && !goesOn(action));

export function foldReports(reports: Report[]): Verdict {
  const own = reports.filter((report) => report.subtest === undefined);
  const subtests = reports.filter((report) => report.subtest !== undefined);
  if (subtests.some((report) => isFailing(report.outcome))) return { outcome: 'failed', remarks: [] };
  // unittest gives no verdict of its own for a test with a skipped subtest.
  const order: Outcome[] = own.length
    ? ['failed', 'errored', 'xfailed', 'xpassed', 'skipped', 'passed']
    : ['passed', 'xfailed', 'skipped'];
  const decisive = order.flatMap((outcome) =>
    (own.length ? own : subtests).filter((r) => r.outcome === outcome),
  )[0];
  return { outcome: decisive?.outcome ?? 'skipped', reason: decisive?.reason || undefined, remarks: [] };
}

const shownInRemark = 5;

function list(failures: FailureEntry[], most = shownInRemark): string {
  const lines = [...new Set(failures.map((entry) => `${entry.place} (${entry.summary})`))];
  return lines.slice(0, most).join('; ') + (lines.length > most ? '; …' : '');
}

export function skippedRemark(skipped: FailureEntry[]): string {
  const noun = skipped.every(({ isAssertion }) => isAssertion) ? 'assert' : 'statement';
  const count = skipped.length === 1 ? `1 ${noun} was` : `${skipped.length} ${noun}s were`;
  return `${count} skipped: ${list(skipped, Infinity)}.`;
}

function lostRemark(lost: FailureEntry[], overflow: number): string {
  const total = lost.length + overflow;
  const count = total === 1 ? '1 background exception' : `${total} background exceptions`;
  const opening = lost.some(({ wasPaused }) => wasPaused) ? 'The test did not handle' : 'Nobody looked at';
  return `${opening} ${count}${lost.length ? `: ${list(lost)}` : ''}.`;
}

export function amend(
  own: Verdict,
  input: VerdictInput,
  options: LiveOptions,
  unexpectedPass = false,
): Verdict {
  const { failures, choice } = input;
  const open = failures.filter((entry) => entry.counts && !entry.override && entry.action !== 'retry');
  const skipped = open.filter((entry) => isSkip(entry.action));
  const standing = open.filter((entry) => !isSkip(entry.action));
  const background = standing.filter((entry) => entry.kind === 'background');
  const lost = background.filter((entry) => !entry.expected);
  const overflow = choice || (background.length > 0 && lost.length === 0) ? 0 : input.overflow;
  const hasLost = lost.length + overflow > 0;
  const retried = failures.filter((entry) => entry.action === 'retry' && !entry.isRepeated);

  const remarks: string[] = [];
  if (input.edited) remarks.push(`This result was reached across an edit of ${input.edited.join(', ')}.`);
  if (skipped.length > 0) remarks.push(skippedRemark(skipped));
  if (hasLost && options.backgroundFailures !== 'ignore') remarks.push(lostRemark(lost, overflow));
  const failsAnyway =
    (hasLost && options.backgroundFailures === 'fail') ||
    (skipped.length > 0 && options.skippedAssertOutcome === 'failed');
  const wasFailing = isFailing(own.outcome);
  if (failsAnyway) return { outcome: wasFailing ? own.outcome : 'failed', remarks };
  if (standing.length > background.length && wasFailing) return { ...own, remarks };

  const override =
    choice ?? failures.find((entry) => entry.override && (entry.counts || wasFailing))?.override;
  if (override) {
    const keepsOutcome = override.outcome === 'passed' && !wasFailing;
    const outcome = keepsOutcome ? own : { outcome: override.outcome, reason: override.reason };
    return { ...outcome, remarks: [...remarks, override.remark] };
  }
  const expected = background.filter((entry) => entry.expected);
  if (expected.length > 0 && options.backgroundFailures === 'fail' && (unexpectedPass || !wasFailing)) {
    const remark = `It failed as expected, in the background: ${list(expected)}.`;
    return { outcome: 'xfailed', reason: own.reason, remarks: [...remarks, remark] };
  }
  if (retried.length > 0 && !wasFailing) remarks.push(`Passed after retry: ${list(retried)}.`);
  return { ...own, remarks };
}
