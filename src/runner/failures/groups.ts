// Failures of one exception type from one statement of the user's code are one group.
import { createHash } from 'node:crypto';
import type { FailureDetails } from '../../protocol/failure';
import { topPlace } from '../../protocol/failureSource';

export function groupIdOf(details: FailureDetails): string {
  const { exception, statement, origin, kind, testId } = details;
  const place = topPlace(details) ?? origin.startedAt ?? exception.frames.at(-1);
  // Each line of a statement that has several can be the one that raised.
  const isInStatement = statement && statement.path === place?.path && statement.line === place.line;
  const where = place ? [place.path, isInStatement ? statement.firstLine : place.line] : testId;
  // Waving a caught exception through must not cost the pause of the time that nothing catches it.
  const identity = JSON.stringify([exception.type, where, kind === 'caught']);
  return createHash('sha256').update(identity).digest('hex').slice(0, 16);
}
