// What a failure says about the source that it came from. The runner and the panel have to agree on it.
import type { FailureDetails } from './failure';

export interface SourceLine {
  path: string;
  line: number;
}

/** Matches code without a file, and Cython's frames, whose relative paths look like the project's own. */
const noStop = /^<|\.(pyx|pxi|pxd)$/;
const assertingCall = String.raw`(assert\w*|fail|raises|warns|deprecated_call|Raises\w+)\(`;
const assertion = new RegExp(
  String.raw`^(assert\b|raise (AssertionError|self\.failureException)\b|` +
    String.raw`(await |(async )?with [^]*?)?([^=\s][^=\n]*\.)?\b${assertingCall})`,
);

/** Where the debugger stops: the innermost line of the user's own code. */
export function topPlace({ exception, statement }: FailureDetails): SourceLine | undefined {
  const found = exception.frames.findLast(({ library, path }) => !library && !noStop.test(path)) ?? statement;
  return found && { path: found.path, line: found.line };
}

/** Skip assert also skips an assignment or a call that raised. Messages must not call such a statement an assert. */
export function isAtAssertion({ statement, kind }: FailureDetails): boolean {
  return statement ? assertion.test(statement.source) : kind === 'assertion';
}
