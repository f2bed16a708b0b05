// The calls of a history as a tree, with a description of each call.
import type { Call } from '../protocol/calls';
import type { Gap } from '../protocol/recording';
import type { History } from './history';
import { exceptionText, textOf } from './notation';
import { lastBefore, type TimedValue, type RecordedCall } from './recording';
import { Value } from './values';

const longestArgument = 100;
const longestResult = 200;
const mostListed = 3;

/** From Python 3.12 on, most comprehensions are not calls, so they are hidden on every version. */
const isComprehension = (call: RecordedCall) =>
  /^<(listcomp|setcomp|dictcomp|genexpr)>$/.test(call.function.name);

export class CallTree {
  /** The calls that ran lines which git shows as changed. */
  changed: ReadonlySet<RecordedCall> = new Set();
  private wrappers: Set<RecordedCall> | undefined;

  /** `failure` is the text of the exception that is passing through the frames at the history's position. */
  constructor(
    readonly history: History,
    private readonly failure?: string,
  ) {}

  get(id: number): RecordedCall | undefined {
    const call = this.history.recording.calls.get(id);
    return call && call.start < this.history.end ? call : undefined;
  }

  all(): RecordedCall[] {
    return [...this.history.recording.calls.values()].filter(
      (each) => this.get(each.id) && !isComprehension(each) && !this.isImport(each),
    );
  }

  /** The calls of the test function include the threads and tasks that began while the test ran. */
  madeBy(call: RecordedCall): RecordedCall[] {
    const beside = call === this.history.subject ? this.roots('during') : [];
    return this.flatten([...call.calls, ...beside]);
  }

  /** The outermost calls, such as fixtures, by whether they began before, during or after the test. */
  roots(when: 'before' | 'during' | 'after'): RecordedCall[] {
    const { subject, recording } = this.history;
    const [start, end] = [subject?.start ?? Infinity, (subject && this.endOf(subject)?.time) ?? Infinity];
    const timeOf = (call: RecordedCall) =>
      call.start < start ? 'before' : call.start < end ? 'during' : 'after';
    return this.flatten(recording.roots.filter((call) => !this.wrapsTest(call) && timeOf(call) === when));
  }

  /** The rows that lead to this call, outermost first. Empty if it has no row, as the test function has none. */
  pathTo(call: RecordedCall): RecordedCall[] {
    const path: RecordedCall[] = [];
    for (
      let each: RecordedCall | undefined = call;
      each && each !== this.history.subject;
      each = each.from?.call
    ) {
      if (this.isImport(each) || this.wrapsTest(each)) return [];
      if (!isComprehension(each)) path.push(each);
    }
    return path.reverse();
  }

  endOf(call: RecordedCall): RecordedCall['end'] {
    return call.end && call.end.time < this.history.end ? call.end : undefined;
  }

  valueOf({ value, time }: TimedValue): Value {
    return new Value(this.history.recording, value, time);
  }

  /** For each of these calls, the gap that comes before it; and last, the one that comes after them all. */
  gapsAround(calls: RecordedCall[], caller?: RecordedCall): (Gap | 'start' | undefined)[] {
    const { recording, end } = this.history;
    const lastSeen = (call: RecordedCall) =>
      this.endOf(call)?.time ?? lastBefore(call.steps, end)?.time ?? call.start;
    const isFailing = (call: RecordedCall) => this.isOnStack(call) && !this.endOf(call);
    const from = [caller?.start, ...calls.map((call) => (isFailing(call) ? end : lastSeen(call)))];
    const to = [...calls.map(({ start }) => start), caller && this.lastTimeOf(caller)];
    return to.map((time, index) => {
      const since = from[index];
      if (index === 0 && caller?.isJoined) return 'start';
      return since !== undefined && time !== undefined && since < time
        ? recording.gapBetween(since, time)
        : undefined;
    });
  }

  describeAll(calls: RecordedCall[], caller?: RecordedCall): Call[] {
    const gaps = this.gapsAround(calls, caller);
    return calls.map((call, index) => {
      const described = this.describe(call, caller);
      const around = [...(gaps[index] ? ['before' as const] : []), ...(described.gaps ?? [])];
      if (gaps[index + 1]) around.push('after');
      return { ...described, gaps: around.length > 0 ? around : undefined };
    });
  }

  describe(call: RecordedCall, caller?: RecordedCall): Call {
    const { recording } = this.history;
    const { name, qualifiedName, path, line, parameters } = call.function;
    const given = new Value(recording, call.id, call.start).attributes();
    const yields = this.history.before(call.yields).filter(({ value }) => value !== 0);
    const more = (count: number) => (count > mostListed ? [`… (${count.toLocaleString('en')} in all)`] : []);
    const yielded = yields.slice(0, mostListed).map((each) => textOf(this.valueOf(each), longestArgument));
    const caught = this.caughtIn(call);
    const hasGap = call.isJoined || recording.hasGapBetween(call.start, this.lastTimeOf(call));
    const owner = qualifiedName.split('.').at(-2);
    return {
      id: call.id,
      name,
      owner: owner === '<locals>' ? undefined : (owner ?? this.classOf(given, parameters)),
      path,
      line,
      arguments: Object.fromEntries(
        parameters.flatMap((parameter) =>
          given
            .filter((each) => each.name === parameter)
            .map(({ value }) => [parameter, textOf(value, longestArgument)]),
        ),
      ),
      ...this.endingOf(call),
      yielded: yielded.length > 0 ? [...yielded, ...more(yields.length)] : undefined,
      caught: caught.length > 0 ? [...caught.slice(0, mostListed), ...more(caught.length)] : undefined,
      hasCalls: this.madeBy(call).length > 0,
      changed: this.changed.has(call) || undefined,
      thread: call.thread === (caller ?? this.history.subject)?.thread ? undefined : call.thread.name,
      gaps: hasGap ? ['inside'] : undefined,
    };
  }

  isOnStack(call: RecordedCall): boolean {
    return this.history.stack.some((step) => step.call === call);
  }

  /** A decorator that only calls the test does not count as set-up. */
  private wrapsTest(call: RecordedCall): boolean {
    if (!this.wrappers) {
      const { subject } = this.history;
      this.wrappers = new Set(subject && [subject]);
      for (const { from } of this.wrappers) if (from?.call.calls.length === 1) this.wrappers.add(from.call);
    }
    return this.wrappers.has(call);
  }

  /** The last time at which the call may have been running. */
  private lastTimeOf(call: RecordedCall): number {
    const { end } = this.history;
    const [paused, step] = [lastBefore(call.yields, end), lastBefore(call.steps, end)];
    const isSuspended = paused && paused.time > (step?.time ?? 0);
    return this.endOf(call)?.time ?? (isSuspended ? paused.time : end);
  }

  private endingOf(call: RecordedCall): Pick<Call, 'returned' | 'raised'> {
    const end = this.endOf(call);
    if (!end) return this.isOnStack(call) && this.failure ? { raised: this.failure } : {};
    if (!end.hasRaised) return { returned: textOf(this.valueOf(end), longestResult) };
    const exception = end.value === 0 ? call.exceptions.at(-1) : end;
    // A generator that is closed ends like this.
    if (call.yields.length > 0 && (!exception || this.valueOf(exception).type === 'GeneratorExit')) return {};
    return { raised: exception ? exceptionText(this.valueOf(exception), longestResult) : 'an exception' };
  }

  private caughtIn(call: RecordedCall): string[] {
    const end = this.endOf(call);
    const arrived = this.history.before(call.exceptions);
    const leaves = end ? end.hasRaised : this.isOnStack(call);
    const leaving = leaves ? end?.value || arrived.at(-1)?.value : undefined;
    const lastCaught = arrived.findLastIndex(({ value }) => value !== leaving);
    return arrived.slice(0, lastCaught + 1).map((each) => exceptionText(this.valueOf(each), longestArgument));
  }

  /** Python 3.10 does not tell a function's class. */
  private classOf(given: { name: string; value: Value }[], [first]: string[]): string | undefined {
    return first === 'self' ? given.find(({ name }) => name === first)?.value.type : undefined;
  }

  /**
   * An import that has succeeded. The user can step into it, but a module's definitions would crowd out the
   * test's calls.
   */
  private isImport(call: RecordedCall): boolean {
    return call.function.name === '<module>' && this.endOf(call)?.hasRaised === false;
  }

  private flatten(calls: RecordedCall[]): RecordedCall[] {
    return calls
      .filter((call) => call.start < this.history.end && !this.isImport(call))
      .flatMap((call) => (isComprehension(call) ? this.flatten(call.calls) : [call]))
      .sort((a, b) => a.start - b.start);
  }
}
