// Assertpoint's additions to the Language Server Protocol. Positions are the protocol's own: zero-based.
import type { Position, Range, TextEdit } from 'vscode-languageserver';
import type { XfailTarget } from './failure';

/** A test, or a class of tests, as far as the source alone can tell. */
export interface SourceTest {
  /** Enclosing classes, then its own name. */
  names: string[];
  kind: 'class' | 'function';
  /** From the `def` or `class` line to the end of the body. */
  range: Range;
  /** The test has an xfail or expectedFailure marker, or one of its cases does. */
  xfail: boolean;
}

export type XfailPlan =
  | { status: 'ready'; edits: TextEdit[] }
  /** The marker would reach more than the one test. `edits` apply if the user agrees to `question`. */
  | { status: 'ask'; question: string; edits: TextEdit[] }
  /** There is nothing to do, such as for a test that is marked already. */
  | { status: 'unchanged'; message: string }
  | { status: 'impossible'; message: string };

/** Each request reads an open document as the editor has it, and any other from disk. */
export interface ServerRequests {
  'assertpoint/tests': { params: { uri: string }; result: SourceTest[] };
  /** The whole range of each assertion; a `raises` block includes its body. */
  'assertpoint/assertions': { params: { uri: string }; result: Range[] };
  /** The innermost assertion that has a part on this line. */
  'assertpoint/assertionAt': { params: { uri: string; position: Position }; result: Range | null };
  /** That assertion, or else the simple statement of a function that is on this line. */
  'assertpoint/statementAt': { params: { uri: string; position: Position }; result: Range | null };
  /** What is wrong with a condition, or null. */
  'assertpoint/checkCondition': { params: { condition: string }; result: string | null };
  'assertpoint/markXfail': {
    params: { uri: string; target: XfailTarget; reason: string };
    result: XfailPlan;
  };
  /** With a `case` in the target, only that case's marker is removed, if the case has its own marker. */
  'assertpoint/removeXfail': { params: { uri: string; target: XfailTarget }; result: XfailPlan };
}

/** The editor's commands that code actions name. Each takes one `SourceLocation`. */
export const sourceCommands = {
  breakWhenFails: 'assertpoint.breakWhenFails',
  breakWhenFailsIf: 'assertpoint.breakWhenFailsIf',
  neverBreak: 'assertpoint.neverBreak',
} as const;

/** The shape that VS Code's line-number menu passes too, hence the one-based line. */
export interface SourceLocation {
  uri: string;
  lineNumber: number;
}
