// What led to one failure or stop: a recording up to that position, and the ways to move through it.
import type { Position } from '../protocol/recording';
import {
  countBefore,
  firstAfter,
  lastBefore,
  type RecordedCall,
  type Recording,
  type Step,
} from './recording';

export function stackOf(step: Step): Step[] {
  const stack = [step];
  for (const { caller } of stack) if (caller) stack.push(caller);
  return stack;
}

/** A move that returns no step has reached the history's position, or the start if it went backwards. */
export class History {
  readonly end: number;
  /** The step at which each frame of the failure stands, outermost first. */
  readonly stack: Step[];
  /** The test function. In a worker, or before the test has begun, it is the outermost frame of the failure. */
  readonly subject: RecordedCall | undefined;

  constructor(
    readonly recording: Recording,
    readonly position: Position,
  ) {
    this.end = position.end;
    this.stack = position.stack.flatMap(([id, line]) => {
      const steps = this.before(recording.calls.get(id)?.steps ?? []);
      return this.raisingStep(steps, line) ?? steps.at(-1) ?? [];
    });
    const isTest = ({ function: { path, name } }: RecordedCall) =>
      path === position.test?.path && name === position.test.name;
    const calls = this.stack.map(({ call }) => call);
    const earlier = () =>
      [...recording.calls.values()].findLast((each) => isTest(each) && each.start < position.end);
    this.subject = calls.find(isTest) ?? earlier() ?? calls[0];
  }

  get first(): Step | undefined {
    return this.until(this.recording.steps[0]);
  }

  before<T extends { time: number }>(sorted: readonly T[]): T[] {
    return sorted.slice(0, countBefore(sorted, this.end));
  }

  /** Returns the previous line of that frame, or else its caller, or else the thread's previous step. */
  back({ call, caller, thread, time }: Step): Step | undefined {
    const outside = () => lastBefore(thread.steps, time) ?? lastBefore(this.recording.steps, time);
    return lastBefore(call.steps, time) ?? caller ?? outside();
  }

  over(step: Step): Step | undefined {
    return this.until(firstAfter(step.call.steps, step.time)) ?? this.out(step);
  }

  into({ thread, time }: Step): Step | undefined {
    return this.until(firstAfter(thread.steps, time));
  }

  out(step: Step): Step | undefined {
    const stack = stackOf(step);
    // Stepping out of the frames that failed leads to the failure, not past it into a clean-up.
    for (const { call } of stack.slice(1)) {
      const failed = this.stack.find((each) => each.call === call);
      if (failed && failed.time < step.time && this.stack.some((each) => each.call === step.call))
        return undefined;
      const next = this.until(firstAfter(call.steps, step.time));
      if (next) return next;
    }
    const { call, thread } = stack.at(-1) ?? step;
    if (this.stack.some((each) => each.call === call)) return undefined;
    return this.until(
      firstAfter(thread.steps, Math.max(step.time, call.end?.time ?? call.steps.at(-1)?.time ?? 0)),
    );
  }

  private until(step: Step | undefined): Step | undefined {
    return step && step.time < this.end ? step : undefined;
  }

  /** A `with` line runs again as the exception leaves the block, so the last step may not be the step that raised. */
  private raisingStep(steps: Step[], line: number): Step | undefined {
    const raised = this.before(steps[0]?.call.exceptions ?? []).at(-1);
    const isLast = ({ time }: Step) => !raised || time < raised.time || steps.at(-1)?.line === line;
    return steps.findLast((each) => each.line === line && isLast(each));
  }
}
