// Compares a recording with what test/suites/independent_trace.py wrote of the same run.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { LaunchInput } from '../../src/protocol/launch';
import { stackOf } from '../../src/rewind/history';
import type { RecordedCall, Recording, Step } from '../../src/rewind/recording';
import { scopesOf, Value } from '../../src/rewind/values';
import { summaryOf } from '../../src/runner/results/testResults';
import { Project } from './project';
import { recordedRun } from './recordedRuns';

/** A constant's text, an index in the event's objects, or null if the trace has not read it. */
type Traced = string | number | null;
type Names = Record<string, Traced>;

interface TracedEvent {
  kind: 'call' | 'line' | 'end';
  thread: string;
  path: string;
  name: string;
  line: number;
  frames?: { name: string; locals: Names; globals: Names }[];
  result?: Traced;
  objects: { type: string; size?: number; items?: Traced[]; values?: Traced[]; attributes?: Names }[];
}

interface RecordedEvent {
  kind: TracedEvent['kind'];
  time: number;
  call: RecordedCall;
  step?: Step;
}

/** Whose values: the running function's variables, their members, its callers' variables, and calls' results. */
const groups = ['variables', 'members', 'callers', 'results'] as const;
type Group = (typeof groups)[number];

const longestText = 300;
const mostFaults = 10;

export class Comparison {
  readonly counts = { tests: 0, calls: 0, lines: 0, values: 0 };
  readonly faults: string[] = [];
  private readonly shown = new Map(groups.map((group) => [group, { all: 0, unknown: 0 }]));
  private place = '';
  private objects: TracedEvent['objects'] = [];
  private visited = new Set<string>();

  /** Runs the tests under both, and returns the run's output. `root` holds the code that is compared. */
  async run(root: string, launch: LaunchInput): Promise<string> {
    const searched = [launch.env?.PYTHONPATH ?? [], path.join(__dirname, '../suites')].flat();
    const env = {
      ...launch.env,
      TRACE_FOLDER: new Project({}).root,
      PYTHONPATH: searched.join(path.delimiter),
    };
    return recordedRun(
      { ...launch, cwd: root, env, args: ['-p', 'independent_trace'] },
      ({ details, history }) => {
        const file = /traced into (.*\.jsonl)/.exec(summaryOf(details))?.[1];
        if (!file) return void this.faults.push(`${details.testId} has failed: ${summaryOf(details)}`);
        const lines = readFileSync(file, 'utf8').trimEnd().split('\n');
        rmSync(file);
        this.counts.tests++;
        this.compare(details.testId ?? '', history.recording, eventsOf(history.recording, root), lines);
      },
    );
  }

  unknownShare(group: Group): number {
    const { all, unknown } = this.shown.get(group)!;
    return unknown / all;
  }

  get summary(): string {
    const counts = Object.entries(this.counts).map(
      ([name, count]) => `${count.toLocaleString('en')} ${name}`,
    );
    const shares = groups.map((group) => `${(100 * this.unknownShare(group)).toFixed(1)}% of ${group}`);
    return `${counts.join(', ')}; unknown: ${shares.join(', ')}`;
  }

  private compare(
    test: string,
    recording: Recording,
    threads: Map<string, RecordedEvent[]>,
    lines: string[],
  ) {
    for (const line of lines) {
      const traced = JSON.parse(line) as TracedEvent;
      const recorded = threads.get(traced.thread)?.pop();
      const [wanted, found] = [wordTraced(traced), recorded ? wordRecorded(recorded) : 'nothing'];
      this.place = `${test}, ${wanted}`;
      if (!recorded || wanted !== found) return this.fault(`the recording has ${found}`);
      [this.objects, this.visited] = [traced.objects, new Set()];
      const { kind, call, step, time } = recorded;
      if (kind === 'call') this.counts.calls++;
      if (step) this.compareStep(recording, step, traced);
      if (kind === 'end' && call.end?.hasRaised === false)
        this.compareValue(
          'its result',
          new Value(recording, call.end.value, time),
          traced.result ?? null,
          'results',
        );
    }
    const extra = [...threads.values()].flat().at(-1);
    if (extra) this.fault(`the recording goes on with ${wordRecorded(extra)}`);
  }

  private compareStep(recording: Recording, step: Step, { frames = [], path: file }: TracedEvent): void {
    this.counts.lines++;
    const stack = stackOf(step).filter(({ call }) => !isOfPlugin(call));
    for (const [depth, frame] of frames.entries()) {
      const name = stack[depth]?.call.function.name;
      if (name !== frame.name) return this.fault(`frame ${depth} is ${name}, not ${frame.name} (${file})`);
      const { locals, globals } = scopesOf(recording, stack[depth]!, step.time);
      const variables = new Map(locals.attributes().map((each) => [each.name, each.value]));
      const group = depth === 0 ? 'variables' : 'callers';
      const isModule = name === '<module>';
      for (const [variable, traced] of Object.entries(isModule ? {} : frame.locals)) {
        if (/^[@.]|^__class__$/.test(variable)) continue;
        if (locals.isKnown && !variables.has(variable)) this.fault(`${variable} is missing in ${name}`);
        this.compareValue(variable, variables.get(variable) ?? locals, traced, group);
      }
      for (const [variable, value] of variables)
        if (!Object.hasOwn(frame.locals, variable)) this.fault(`${variable} is not bound in ${name}`);
        else if (isModule) this.compareValue(variable, value, frame.locals[variable]!, group);
      for (const { name: variable, value } of globals.attributes())
        if (Object.hasOwn(frame.globals, variable))
          this.compareValue(variable, value, frame.globals[variable]!);
    }
  }

  private compareValue(name: string, value: Value, traced: Traced, group?: Group): void {
    const shown = group && this.shown.get(group);
    if (shown) [shown.all, shown.unknown] = [shown.all + 1, shown.unknown + Number(!value.isKnown)];
    if (!value.isKnown || traced === null) return;
    this.counts.values++;
    if (typeof traced === 'string') {
      const text = [...(value.label ?? `a ${value.type}`).slice(0, 2 * longestText)]
        .slice(0, longestText)
        .join('');
      // Which quotes a cut text has depends on the part that is left.
      const bare = (each: string) =>
        value.label?.endsWith('more]') ? each.replace(/['"\\]/g, '').slice(0, 100) : each;
      if (bare(text) !== bare(traced)) this.fault(`${name} is ${traced}, not ${text}`);
    } else if (!this.visited.has(`${value.number} ${traced}`)) {
      this.visited.add(`${value.number} ${traced}`);
      this.compareObject(name, value, this.objects[traced]!, group === 'variables' ? 'members' : undefined);
    }
  }

  private compareObject(
    name: string,
    value: Value,
    traced: TracedEvent['objects'][number],
    group?: Group,
  ): void {
    const { type, size, items = [], values = [], attributes } = traced;
    if (value.type !== type) return this.fault(`${name} is a ${type}, not a ${value.type}`);
    const form = value.content?.type.form ?? 'text';
    if (form === 'text') return;
    if (size !== undefined && size !== value.size)
      return this.fault(`${name} has ${size} items, not ${value.size}`);
    const members = value.children().slice(0, value.content?.type.hasAttributes ? -1 : undefined);
    const half = members.length >> 1;
    const lists = { dict: [members.slice(0, half), members.slice(half)], record: [members.slice(half)] }[
      form as string
    ];
    for (const [side, list] of (lists ?? [members]).entries())
      for (const [index, each] of (side ? values : items).slice(0, list.length).entries())
        this.compareValue(`${name}[${index}]`, list[index]!, each, group);
    if (!attributes) return;
    const recorded = value.attributes();
    for (const member of recorded)
      if (Object.hasOwn(attributes, member.name))
        this.compareValue(`${name}.${member.name}`, member.value, attributes[member.name]!, group);
      else this.fault(`${name} has no attribute ${member.name}`);
    const isLacking = (key: string) => /^(?!__)\w+$/.test(key) && !recorded.some((each) => each.name === key);
    const lacking = form === 'object' && value.isWhole && Object.keys(attributes).find(isLacking);
    if (lacking) this.fault(`${name}.${lacking} is missing`);
  }

  private fault(text: string): void {
    if (this.faults.length < mostFaults) this.faults.push(`${this.place}: ${text}`);
  }
}

const isOfPlugin = ({ function: { path: file } }: RecordedCall) =>
  file.startsWith(path.join(__dirname, '../suites'));

const wordTraced = ({ kind, path: file, name, line }: Pick<TracedEvent, 'kind' | 'path' | 'name' | 'line'>) =>
  `${kind} of ${name} at ${path.basename(file)}:${line}`;

const wordRecorded = ({ kind, call, step }: RecordedEvent) =>
  wordTraced({ ...call.function, kind, line: kind === 'end' ? 0 : (step ?? call.function).line });

/** By thread, the last first. The trace cannot tell a generator's end from its `yield`, so it has neither. */
function eventsOf(recording: Recording, root: string): Map<string, RecordedEvent[]> {
  const calls = [...recording.calls.values()];
  const [from = 0, to = 0] = ['trace_begins', 'trace_ends'].map(
    (name) => calls.find((call) => call.function.name === name)?.start,
  );
  const events = calls
    .filter((call) => call.function.path.startsWith(root + path.sep))
    .flatMap((call): RecordedEvent[] => [
      { kind: 'call', time: call.start, call },
      ...call.steps.map((step) => ({ kind: 'line' as const, time: step.time, call, step })),
      ...(call.end && !call.function.canSuspend ? [{ kind: 'end' as const, time: call.end.time, call }] : []),
    ])
    .filter(({ time }) => from < time && time < to)
    .sort((a, b) => b.time - a.time);
  const threads = new Map<string, RecordedEvent[]>();
  for (const event of events) {
    const { name } = (event.step ?? event.call).thread;
    if (!threads.has(name)) threads.set(name, []);
    threads.get(name)!.push(event);
  }
  return threads;
}
