// A recording's log, sorted into calls, steps and versions of values. A time is an index in the log.
import type { Gap, LogEntry, RecordedFunction, RecordedType } from '../protocol/recording';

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

export interface Content {
  type: RecordedType;
  head: number | string;
  members: number[];
}

/** An object or a scope, from the look that found it so. Without a `type`, a scope that could not be read. */
export interface Version extends Partial<Content> {
  time: number;
  /** Counts the events before it, so it is the same for all that one look has found. */
  look: number;
  /** The line that ran before the look. */
  cause?: Step;
  /** See the log's `value`. */
  since: number;
}

const gapWords: Record<Gap, string> = {
  repeats: 'repeats',
  lines: 'lines and repeated calls',
  deadline: "lines and repeated calls near the test's deadline",
  overflow: "calls and lines on Python's full stack",
};

/** What "was not recorded". */
export const wordGap = (gap: Gap) => gapWords[gap];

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

const longestSearched = 64;

/** The first `push` would reserve room for 17 items, and most of a recording's lists are far shorter. */
function withItem<T>(list: T[], item: T): T[] {
  if (list.length < 8) return list.concat([item]);
  list.push(item);
  return list;
}

export class Recording {
  length = 0;
  /** When the first part arrived, in milliseconds. A file that is newer may have different lines. */
  readonly received = Date.now();
  pythonMinor = 0;
  readonly steps: Step[] = [];
  readonly calls = new Map<number, RecordedCall>();
  /** The calls that no recorded call made: the test function, fixtures, threads and tasks. */
  readonly roots: RecordedCall[] = [];
  readonly texts = new Map<number, { type: string; text: string; facts: RecordedType }>();
  readonly versions = new Map<number, Version[]>();
  private readonly gaps: { time: number; gap: Gap }[] = [];
  private readonly checks: { time: number; numbers: number[] | Set<number> }[] = [];
  private events = 0;
  private readonly functions = new Map<number, RecordedFunction>();
  private readonly types = new Map<number, RecordedType>();
  private readonly threads = new Map<string, Thread>();
  /** The current caller and thread of each call that has been resumed. */
  private readonly runners = new Map<RecordedCall, Pick<Step, 'caller' | 'thread'>>();

  append(entries: LogEntry[]): void {
    for (const entry of entries) this.add(entry, this.length++);
  }

  hasGapBetween(one: number, other: number): boolean {
    return (firstAfter(this.gaps, Math.min(one, other))?.time ?? Infinity) < Math.max(one, other);
  }

  /** If gaps of several kinds lie between the two times, the one that says most is missing. */
  gapBetween(one: number, other: number): Gap | undefined {
    const [from, to] = [Math.min(one, other) + 1, Math.max(one, other)];
    const gaps = this.gaps.slice(countBefore(this.gaps, from), countBefore(this.gaps, to));
    return (gaps.find(({ gap }) => gap !== 'repeats') ?? gaps[0])?.gap;
  }

  /** Whether the last look before that time has read the object. */
  isChecked(number: number, time: number): boolean {
    const check = lastBefore(this.checks, time);
    if (!check) return false;
    if (Array.isArray(check.numbers) && check.numbers.length > longestSearched)
      check.numbers = new Set(check.numbers);
    return Array.isArray(check.numbers) ? check.numbers.includes(number) : check.numbers.has(number);
  }

  private add(entry: LogEntry, time: number): void {
    switch (entry[0]) {
      case 'python':
        this.pythonMinor = entry[1];
        return;
      case 'function':
        return void this.functions.set(entry[1], entry[2]);
      case 'type':
        return void this.types.set(entry[1], entry[2]);
      case 'text': {
        const facts = this.types.get(entry[2]);
        return void (facts && this.texts.set(entry[1], { type: facts.name, text: entry[3], facts }));
      }
      case 'value': {
        const [, number, call, since, type, head, members] = entry;
        const cause = this.calls.get(call)?.steps.at(-1);
        return this.addVersion(number, {
          time,
          look: this.events,
          cause,
          since,
          type: this.types.get(type),
          head,
          members,
        });
      }
      case 'checked':
        return void this.checks.push({ time, numbers: entry[1] });
      case 'unknown':
        return this.addVersion(entry[1], { time, look: this.events, since: 0 });
      case 'call':
        this.events++;
        return this.addCall(entry, time);
      case 'gap':
        this.events++;
        return void this.gaps.push({ time, gap: entry[1] });
      default: {
        this.events++;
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
    const { caller: from, thread } = this.runner(caller);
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
    if (from) from.call.calls = withItem(from.call.calls, call);
    else this.roots.push(call);
  }

  private addToCall(
    call: RecordedCall,
    entry: LogEntry & { 0: 'resume' | 'line' | 'return' | 'yield' | 'raise' | 'exception' },
    time: number,
  ): void {
    if (entry[0] === 'resume') return void this.runners.set(call, this.runner(entry[2]));
    if (entry[0] === 'line') {
      const { caller, thread } = this.runners.get(call) ?? { caller: call.from, thread: call.thread };
      const step = { time, call, line: entry[2], caller, thread };
      this.steps.push(step);
      call.steps = withItem(call.steps, step);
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
