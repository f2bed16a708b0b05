// Failures of one exception type from one statement of the user's code are one group.
import { createHash } from 'node:crypto';
import type { FailureDetails } from '../../protocol/failure';
import { topPlace } from '../../protocol/failureSource';

export function groupIdOf(details: FailureDetails): string {
  const { exception, statement, origin, kind, testId } = details;
  const place = topPlace(details) ?? origin.startedAt ?? exception.frames.at(-1);
  // Any line of a statement with several lines can raise, so the statement's first line identifies it.
  const isInStatement = statement && statement.path === place?.path && statement.line === place.line;
  const where = place ? [place.path, isInStatement ? statement.firstLine : place.line] : testId;
  // Caught exceptions form their own group. Resuming that group must not hide the same exception when nothing
  // catches it.
  const identity = JSON.stringify([exception.type, where, kind === 'caught']);
  return createHash('sha256').update(identity).digest('hex').slice(0, 16);
}
