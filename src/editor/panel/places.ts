// Finds lines of source in a failure.
import type { ExceptionInfo, Failure } from '../../protocol/failure';
import type { SourceLine } from '../../protocol/failureSource';
import type { Place } from '../../protocol/panel';

export type { SourceLine };

export function locate(failure: Failure, place: Place): SourceLine | undefined {
  if (place === 'statement' || place === 'raisedAt') return failure[place];
  if (place === 'startedAt') return failure.origin.startedAt;
  let exception: ExceptionInfo | undefined = failure.exception;
  for (const step of place.route) {
    exception = typeof step === 'number' ? exception?.children[step] : exception?.[step];
  }
  return exception?.frames[place.frame];
}
