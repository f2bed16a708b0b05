// Where the tree of calls points for one failure, and why.
import type { Reason } from '../../protocol/calls';
import type { FailureDetails } from '../../protocol/failure';
import type { CallTree } from '../calls';
import { groupsOf } from '../groups';
import type { RecordedCall, Step } from '../recording';
import { Executions, type Execution } from './executions';
import { callsInSight } from './inSight';
import { causeOf, raisedText, type Origin } from './raising';
import { sliceFrom } from './slice';
import { Sources } from './sources';
import { originsOfFailure } from './wrongValue';

/** The lines that differ from a commit. */
export interface Changes {
  /** Such as `HEAD`. */
  since: string;
  has(line: number): boolean;
}

export interface Files {
  read(path: string): string | undefined;
  changesIn(paths: string[]): Map<string, Changes>;
}

export interface Guide {
  reasons: Map<RecordedCall, Reason>;
  /** The calls that have a reason, and their callers. */
  way: Set<RecordedCall>;
  /** Those too, the changed calls, and the calls that the failure depends on most. */
  inSight: Set<RecordedCall>;
  changed: Set<RecordedCall>;
}

/** When more functions than this have changed, the nearest to the failure are named. */
const mostNamedChanges = 3;

/** For each call that ran changed lines, the first of them. */
function changedCalls(
  executions: Executions,
  files: Files,
): Map<RecordedCall, { step: Step; since: string }> {
  const places = executions.stepsByPlace();
  const changes = files.changesIn([...new Set(places.map((steps) => steps[0].call.function.path))]);
  const found = new Map<RecordedCall, { step: Step; since: string }>();
  for (const steps of places) {
    const { call, line } = steps[0];
    const ofFile = changes.get(call.function.path);
    if (!ofFile) continue;
    // Python reports only some of the lines of a statement.
    const { firstLine = line, lastLine = line } = executions.sources.statementAt(call.function, line) ?? {};
    const lines = Array.from({ length: lastLine - firstLine + 1 }, (_, index) => firstLine + index);
    for (const step of lines.some((each) => ofFile.has(each)) ? steps : [])
      if (step.time < (found.get(step.call)?.step.time ?? Infinity))
        found.set(step.call, { step, since: ofFile.since });
  }
  return found;
}

/** One call of each function: the nearest to the failure, or else the last. The nearest come first. */
function nearestOfEach(calls: RecordedCall[], slice: Map<Execution, number>): RecordedCall[] {
  const distances = new Map([...slice].reverse().map(([{ call }, distance]) => [call, distance]));
  const distanceOf = (call: RecordedCall) => distances.get(call) ?? Number.MAX_SAFE_INTEGER;
  const sorted = calls.toSorted((a, b) => distanceOf(a) - distanceOf(b) || b.start - a.start);
  return groupsOf(sorted, (call) => call.function).map(([first]) => first);
}

function originsOf({ comparison, statement, exception }: FailureDetails, executions: Executions): Origin[] {
  const { stack, subject } = executions.tree.history;
  const innermost = stack.at(-1);
  const at = innermost && executions.at(innermost);
  if (!at) return [];
  const isInTests = at.call.function.path === statement?.path;
  const origins = isInTests ? originsOfFailure(at, comparison, executions) : [];
  if (origins.length > 0 || at.call === subject || (isInTests && exception.type.endsWith('AssertionError')))
    return origins;
  const cause = causeOf(at, executions);
  return [...(cause ? [cause] : []), { execution: at, text: raisedText(exception.type) }];
}

function guideWith(details: FailureDetails, executions: Executions, files: Files): Guide {
  const { tree, sources } = executions;
  const origins = originsOf(details, executions);
  const failing = tree.history.stack.toReversed().flatMap((step) => executions.at(step) ?? []);
  const starts = [...origins.map(({ execution }) => execution), ...failing.slice(0, 1)];
  const slice = sliceFrom(
    [
      ...starts.map((each): [Execution, number] => [each, 0]),
      ...failing.map((each, index): [Execution, number] => [each, 2 * index]),
    ],
    executions,
  );
  const changes = changedCalls(executions, files);
  const changed = nearestOfEach(
    [...changes.keys()].filter((call) => tree.pathTo(call).length > 0),
    slice,
  );

  const reasonAt = ({ call, line, time }: Step, text: string): [RecordedCall, Reason] => [
    call,
    { text, step: time, line, source: sources.lineOf(call.function, line) },
  ];
  const firstLineOf = ({ steps, line }: Execution) => steps.find((step) => step.line === line) ?? steps[0]!;
  const reasons = new Map(
    origins.length > 0
      ? origins.map(({ execution, text }) => reasonAt(firstLineOf(execution), text))
      : changed
          .slice(0, mostNamedChanges)
          .map((call) =>
            reasonAt(changes.get(call)!.step, `ran a line that differs from ${changes.get(call)!.since}`),
          ),
  );
  const required = [...reasons.keys(), ...failing.map(({ call }) => call)];
  // The set-up's rows come first, and would push a reason that lies in the test out of sight.
  const start = tree.history.subject?.start ?? 0;
  const skipsSetUp = origins.length > 0 && origins.every(({ execution }) => execution.time > start);
  const others = skipsSetUp ? new Map([...slice].filter(([{ time }]) => time > start)) : slice;
  return {
    reasons,
    way: new Set([...reasons.keys()].flatMap((call) => tree.pathTo(call))),
    inSight: callsInSight(tree, required, changed, others),
    changed: new Set(changes.keys()),
  };
}

export function guideTo(details: FailureDetails, tree: CallTree, files: Files): Guide {
  const sources = new Sources((path) => files.read(path));
  try {
    return guideWith(details, new Executions(tree, sources), files);
  } finally {
    sources.close();
  }
}
