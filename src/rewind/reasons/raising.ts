// Where the exception was raised that a failure, or the handler that made a wrong value, goes back to.
import { lastBefore, type RecordedCall } from '../recording';
import type { Execution, Executions } from './executions';

/** A line to point at. */
export interface Origin {
  execution: Execution;
  /** Such as `last assigned total`. */
  text: string;
}

export const raisedText = (type = 'exception') => `raised the ${type.split('.').at(-1)}`;

/** The statement at which the exception began that reached this call at that time. */
export function raiserOf(call: RecordedCall, time: number, executions: Executions): Execution | undefined {
  const at = lastBefore(executions.of(call), time);
  const arrivals = call.exceptions.filter((each) => each.time <= time);
  const [arrival, earlier] = [arrivals.at(-1), arrivals.at(-2)];
  // A `finally`, a `with` or a bare `raise` lets the same exception arrive again.
  if (earlier && earlier.value !== 0 && earlier.value === arrival?.value)
    return raiserOf(call, earlier.time, executions);
  const callee = at && executions.callsOf(at).findLast(({ end }) => end?.hasRaised && end.time < time);
  const left = callee?.exceptions.at(-1);
  // A library between the two may have replaced the exception.
  const { tree } = executions;
  if (!callee || !left || !arrival || tree.valueOf(left).type !== tree.valueOf(arrival).type) return at;
  return raiserOf(callee, left.time, executions) ?? at;
}

/** For a statement in an `except` block: the line that raised what it handles, or what that line in turn handled. */
export function causeOf(at: Execution, executions: Executions): Origin | undefined {
  const handled = at.isInHandler ? lastBefore(at.call.exceptions, at.time) : undefined;
  const execution = handled && raiserOf(at.call, handled.time, executions);
  if (!execution || execution.time >= at.time) return undefined;
  return (
    causeOf(execution, executions) ?? { execution, text: raisedText(executions.tree.valueOf(handled).type) }
  );
}
