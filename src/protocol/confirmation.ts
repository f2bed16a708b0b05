// The fresh run that follows a run in which files were edited. Apart from the parsers, like `names.ts`.
import type { Outcome } from './result';

export interface Difference {
  testId: string;
  /** Absent for a test that only one of the runs had. */
  before?: Outcome;
  now?: Outcome;
}

export type Confirmation =
  /** `offered`: the tests took longer than `confirmWithin`, so no confirming run follows by itself. */
  { state: 'offered' | 'started' } | { state: 'ended' | 'stopped'; differences: Difference[] };

const mostNamed = 5;

/** A run that was stopped says nothing about the tests that it did not reach. */
export function compareRuns(
  before: ReadonlyMap<string, Outcome>,
  now: ReadonlyMap<string, Outcome>,
  isStopped: boolean,
): Confirmation {
  const differences = [...new Set([...now.keys(), ...(isStopped ? [] : before.keys())])]
    .map((testId) => ({ testId, before: before.get(testId), now: now.get(testId) }))
    .filter((each) => each.before !== each.now);
  return { state: isStopped ? 'stopped' : 'ended', differences };
}

function describeDifference({ testId, before, now }: Difference): string {
  if (!before) return `${testId} ${now}, and had not run before`;
  return now ? `${testId} ${now}, but had ${before} before` : `${testId} had ${before}, and did not run now`;
}

export function describeConfirmation(confirmation: Confirmation): string {
  if (!('differences' in confirmation)) {
    return confirmation.state === 'started'
      ? 'Confirming your edits: the same tests run again in a new Python.'
      : 'Your edits are not confirmed yet. The tests took long, so they do not run again by themselves.';
  }
  const { state, differences } = confirmation;
  const more = differences.length > mostNamed ? [`and ${differences.length - mostNamed} more`] : [];
  const list = [...differences.slice(0, mostNamed).map(describeDifference), ...more].join('; ');
  if (state === 'stopped')
    return `The confirming run was stopped, so not all results are confirmed.${list && ` It differs: ${list}.`}`;
  return list ? `A fresh run differs: ${list}.` : 'A fresh run confirms every result.';
}
