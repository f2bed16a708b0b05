// Finds lines of source in a failure.
import type { ExceptionInfo, Failure } from '../../protocol/failure';
import type { Place } from '../../protocol/panel';

export interface SourceLine {
  path: string;
  line: number;
}

/** Where the debugger stops: the innermost line of the user's own code. */
export function topPlace({ exception, statement }: Failure): SourceLine | undefined {
  const found =
    exception.frames.findLast(({ library, path }) => !library && !path.startsWith('<')) ?? statement;
  return found && { path: found.path, line: found.line };
}

export function locate(failure: Failure, place: Place): SourceLine | undefined {
  if (place === 'statement') return failure.statement;
  if (place === 'startedAt') return failure.origin.startedAt;
  let exception: ExceptionInfo | undefined = failure.exception;
  for (const step of place.route) {
    exception = typeof step === 'number' ? exception?.children[step] : exception?.[step];
  }
  return exception?.frames[place.frame];
}
