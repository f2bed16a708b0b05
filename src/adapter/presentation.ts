// Hides the internals of pytest, debugpy and Assertpoint from what the user sees.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { ExceptionInfo, FilterId } from '../protocol/failure';
import { describeFirstDifference } from '../protocol/firstDifference';
import type { PendingFailure } from '../runner/failures/pendingFailure';

const internalName =
  /^(@py|_assertpoint|__pydevd|__text__$|additional_info$|pydev_do_not_trace$|stop_reason$)/;

/** The types to which the Jupyter extension gives this tag in debugpy's own sessions. */
const viewableTypes = new Set([
  'ndarray',
  'DataFrame',
  'Series',
  'list',
  'dict',
  'Tensor',
  'EagerTensor',
  'DataArray',
]);

const headlines: Record<FilterId, string> = {
  assertion: 'Assertion failed',
  error: 'Test error',
  background: 'Exception',
  caught: 'Caught',
};

export const isShown = (name: string) => !internalName.test(name);

/** A spawned worker begins in a line that multiprocessing gives to `python -c`. */
export const isShownFrame = (frame: DebugProtocol.StackFrame, index: number, all: unknown[]) =>
  index === 0 || index < all.length - 1 || frame.source?.path !== '<string>';

/** debugpy prints these messages after every step over library code, and when Stop interrupts a pause. */
export const isChatter = ({ output }: DebugProtocol.OutputEvent['body']) =>
  /^(Frame skipped from debugging|<class 'KeyboardInterrupt'> raised from within)/.test(output);

export function presentVariable(variable: DebugProtocol.Variable): DebugProtocol.Variable {
  const isViewable = viewableTypes.has(variable.type ?? '') && variable.evaluateName;
  return { ...variable, ...(isViewable && { __vscodeVariableMenuContext: 'viewableInDataViewer' }) };
}

export function presentFrame(frame: DebugProtocol.StackFrame): DebugProtocol.StackFrame {
  const name = frame.name.replace(/ \(Current frame\)$/, '');
  // VS Code then selects the first frame of the user's own code.
  const isLibrary = frame.presentationHint === 'subtle' && frame.source;
  return {
    ...frame,
    name,
    source: isLibrary ? { ...frame.source, presentationHint: 'deemphasize' } : frame.source,
  };
}

export function stoppedAt({ details, entry, message }: PendingFailure) {
  const { breakpoint } = message.policyResult;
  return {
    reason: 'exception',
    description: headlines[details.kind],
    text: entry.summary,
    failureId: details.id,
    preserveFocusHint: false,
    hitBreakpointIds: breakpoint === undefined ? undefined : [breakpoint],
  };
}

function detailsOf(exception: ExceptionInfo): DebugProtocol.ExceptionDetails {
  const inner = [exception.cause ?? exception.context ?? [], exception.children].flat();
  return { typeName: exception.type, message: exception.message, innerException: inner.map(detailsOf) };
}

export function exceptionInfo({ details }: PendingFailure): DebugProtocol.ExceptionInfoResponse['body'] {
  const { exception, comparison, remarks, kind } = details;
  const [headline = ''] = exception.message.trim().split('\n', 1);
  // pytest's restatement of the assert shows addresses, and is cut where the values differ.
  const difference = headline.startsWith('assert ') && comparison && describeFirstDifference(comparison);
  return {
    exceptionId: exception.type,
    // VS Code shows this text between the lines of the source, so it is kept short. The panel has the whole text.
    description: [difference || headline, ...remarks].filter(Boolean).join('\n'),
    breakMode: kind === 'caught' ? 'always' : 'unhandled',
    details: detailsOf(exception),
  };
}
