// A recording read as runs of statements, and the earlier runs that one depends on.
import type { CallTree } from '../calls';
import type { View } from '../expressions';
import { groupsOf } from '../groups';
import { countBefore, lastBefore, type RecordedCall, type Step } from '../recording';
import type { Syntax } from '../syntax';
import { effectsOf, type Effects, type Write } from './effects';
import type { Sources } from './sources';

/** One run of a statement. A statement of several lines has several steps. */
export interface Execution {
  call: RecordedCall;
  steps: Step[];
  time: number;
  /** When the next statement of its call began, or the call ended. */
  until: number;
  previous?: Execution;
  /** Absent if the source is not known. */
  syntax?: Syntax;
  effects?: Effects;
  line: number;
  isInHandler?: boolean;
}

const mostWrites = 50;

export class Executions {
  private readonly byCall = new Map<RecordedCall, Execution[]>();
  private readonly children = new Map<RecordedCall, { time: number; call: RecordedCall }[]>();
  private readonly writers = new Map<string, Execution[]>();
  private places: [Step, ...Step[]][] | undefined;

  constructor(
    readonly tree: CallTree,
    readonly sources: Sources,
  ) {}

  of(call: RecordedCall): Execution[] {
    let all = this.byCall.get(call);
    if (all) return all;
    this.byCall.set(call, (all = []));
    const until = this.tree.endOf(call)?.time ?? this.tree.history.end;
    // A lambda or a comprehension is only a part of the statement on its line.
    const isPart = /^<(?!module)/.test(call.function.name);
    for (const step of this.tree.history.before(call.steps)) {
      const statement = this.sources.statementAt(call.function, step.line);
      const [previous, line] = [all.at(-1), statement?.firstLine ?? step.line];
      if (previous?.line === line) {
        previous.steps.push(step);
        continue;
      }
      if (previous) previous.until = step.time;
      const effects = statement && effectsOf(statement.syntax);
      const own = isPart && effects ? { ...effects, variablesWritten: [], membersWritten: [] } : effects;
      const syntax = isPart ? undefined : statement?.syntax;
      all.push({
        call,
        steps: [step],
        time: step.time,
        until,
        previous,
        syntax,
        effects: own,
        line,
        isInHandler: statement?.isInHandler,
      });
    }
    return all;
  }

  at({ call, time }: Step): Execution | undefined {
    return lastBefore(this.of(call), time + 1);
  }

  /** Also those that a library made on its behalf. */
  callsOf({ call, time, until }: Execution): RecordedCall[] {
    if (!this.children.has(call))
      this.children.set(
        call,
        this.tree.madeBy(call).map((each) => ({ time: each.start, call: each })),
      );
    const all = this.children.get(call)!;
    return all.slice(countBefore(all, time), countBefore(all, until)).map((each) => each.call);
  }

  viewAt({ call }: Execution, time: number): View {
    return { recording: this.tree.history.recording, step: { call }, time };
  }

  /** The statement of the same call that last assigned this variable. */
  bindingOf(name: string, { previous }: Execution): { execution: Execution; write: Write } | undefined {
    for (let execution = previous; execution; execution = execution.previous) {
      const write = execution.effects?.variablesWritten.find((each) => each.name === name);
      if (write) return { execution, write };
    }
    return undefined;
  }

  /** The statements that last assigned an attribute or a key of this name, on any object. The latest is first. */
  writersOf(name: string, before: number): Execution[] {
    if (!this.writers.has(name)) {
      const writes = ({ call, line }: Step) => {
        if (!this.sources.lineOf(call.function, line).includes(name)) return false;
        const statement = this.sources.statementAt(call.function, line);
        return statement && effectsOf(statement.syntax).membersWritten.some((each) => each.name === name);
      };
      const steps = this.stepsByPlace().filter(([step]) => writes(step));
      const found = steps.flatMap((same) => same.slice(-mostWrites)).flatMap((step) => this.at(step) ?? []);
      this.writers.set(
        name,
        [...new Set(found)].sort((a, b) => b.until - a.until),
      );
    }
    return this.writers.get(name)!.filter(({ until }) => until <= before);
  }

  /** The steps of each line of each function. */
  stepsByPlace(): [Step, ...Step[]][] {
    const { history } = this.tree;
    const steps = () => history.before(history.recording.steps);
    this.places ??= groupsOf(steps(), ({ call }) => call.function).flatMap((own) =>
      groupsOf(own, ({ line }) => line),
    );
    return this.places;
  }
}
