// A recording's log, sorted into calls, steps and versions of values. A time is an index in the log.
import type { Form, LogEntry, RecordedFunction } from '../protocol/recording';

export interface Thread {
  name: string;
  steps: Step[];
}

/** A line that is about to run. */
export interface Step {
  time: number;
  call: RecordedCall;
  line: number;
  /** The step of the caller. A generator can have a different caller after each `yield`. */
  caller?: Step;
  thread: Thread;
}

export interface TimedValue {
  time: number;
  /** The value's number, or 0 if the value is not known. */
  value: number;
}

export interface RecordedCall {
  id: number;
  function: RecordedFunction;
  start: number;
  /** The call had begun before it was recorded. */
  isJoined: boolean;
  /** The step that made this call. */
  from?: Step;
  thread: Thread;
  steps: Step[];
  calls: RecordedCall[];
  exceptions: TimedValue[];
  yields: TimedValue[];
  end?: TimedValue & { hasRaised: boolean };
}

export interface Type {
  name: string;
  form: Form;
  hasAttributes: boolean;
  classes: number[];
}

export interface Version {
  time: number;
  /** Absent while the object is not known. */
  content?: { type: Type; head: number | string; members: number[] };
  /** The line that made the change. */
  cause?: Step;
}

/** Returns how many of the items come before that time. */
export function countBefore(sorted: readonly { time: number }[], time: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]!.time < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const lastBefore = <T extends { time: number }>(sorted: readonly T[], time: number): T | undefined =>
  sorted[countBefore(sorted, time) - 1];

export const firstAfter = <T extends { time: number }>(sorted: readonly T[], time: number): T | undefined =>
  sorted[countBefore(sorted, time + 1)];

export class Recording {
  length = 0;
  /** When the first part arrived, in milliseconds. A file that is newer may have different lines. */
  readonly received = Date.now();
  readonly steps: Step[] = [];
  readonly calls = new Map<number, RecordedCall>();
  /** The calls that no recorded call made: the test function, fixtures, threads and tasks. */
  readonly roots: RecordedCall[] = [];
  readonly texts = new Map<number, { type: string; text: string }>();
  readonly versions = new Map<number, Version[]>();
  private readonly gaps: { time: number }[] = [];
  private readonly functions = new Map<number, RecordedFunction>();
  private readonly types = new Map<number, Type>();
  private readonly threads = new Map<string, Thread>();
  /** The current caller and thread of each call. */
  private readonly runners = new Map<RecordedCall, Pick<Step, 'caller' | 'thread'>>();

  append(entries: LogEntry[]): void {
    for (const entry of entries) this.add(entry, this.length++);
  }

  hasGapBetween(one: number, other: number): boolean {
    return (firstAfter(this.gaps, Math.min(one, other))?.time ?? Infinity) < Math.max(one, other);
  }

  private add(entry: LogEntry, time: number): void {
    switch (entry[0]) {
      case 'function':
        return void this.functions.set(entry[1], entry[2]);
      case 'type': {
        const [, number, name, form, hasAttributes, classes] = entry;
        return void this.types.set(number, { name, form, hasAttributes, classes });
      }
      case 'text':
        return void this.texts.set(entry[1], { type: entry[2], text: entry[3] });
      case 'value': {
        const [, number, cause, typeNumber, head, members] = entry;
        const type = this.types.get(typeNumber);
        const content = type && { type, head, members };
        return this.addVersion(number, { time, content, cause: this.calls.get(cause)?.steps.at(-1) });
      }
      case 'unknown':
        return this.addVersion(entry[1], { time });
      case 'call':
        return this.addCall(entry, time);
      case 'gap':
        return void this.gaps.push({ time });
      default: {
        // An entry can be lost when Python's stack is full.
        const call = this.calls.get(entry[1]);
        if (call) this.addToCall(call, entry, time);
      }
    }
  }

  private addVersion(number: number, version: Version): void {
    const versions = this.versions.get(number);
    if (versions) versions.push(version);
    else this.versions.set(number, [version]);
  }

  private addCall([, id, of, caller, isJoined]: LogEntry & { 0: 'call' }, start: number): void {
    const facts = this.functions.get(of);
    if (!facts) return;
    const runner = this.runner(caller);
    const { caller: from, thread } = runner;
    const call: RecordedCall = {
      id,
      function: facts,
      start,
      isJoined,
      from,
      thread,
      steps: [],
      calls: [],
      exceptions: [],
      yields: [],
    };
    this.calls.set(id, call);
    this.runners.set(call, runner);
    (from?.call.calls ?? this.roots).push(call);
  }

  private addToCall(
    call: RecordedCall,
    entry: LogEntry & { 0: 'resume' | 'line' | 'return' | 'yield' | 'raise' | 'exception' },
    time: number,
  ): void {
    if (entry[0] === 'resume') return void this.runners.set(call, this.runner(entry[2]));
    if (entry[0] === 'line') {
      const { caller, thread = call.thread } = this.runners.get(call) ?? {};
      const step = { time, call, line: entry[2], caller, thread };
      this.steps.push(step);
      call.steps.push(step);
      thread.steps.push(step);
      return;
    }
    const [kind, , value] = entry;
    if (kind === 'exception') call.exceptions.push({ time, value });
    else if (kind === 'yield') call.yields.push({ time, value });
    else call.end = { time, value, hasRaised: kind === 'raise' };
  }

  private runner(caller: number | [number, string]): Pick<Step, 'caller' | 'thread'> {
    const step = typeof caller === 'number' ? this.calls.get(caller)?.steps.at(-1) : undefined;
    if (step) {
      // A generator resumes in the middle of a line, perhaps for another caller.
      const { caller: now, thread } = this.runners.get(step.call) ?? step;
      const isSame = now === step.caller && thread === step.thread;
      return { caller: isSame ? step : { ...step, caller: now, thread }, thread };
    }
    const key = String(caller);
    const thread = this.threads.get(key) ?? { name: typeof caller === 'number' ? '' : caller[1], steps: [] };
    this.threads.set(key, thread);
    return { thread };
  }
}
