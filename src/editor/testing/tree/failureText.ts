// Failures as plain text, for test messages and a test's output.
import type { ExceptionInfo, Failure, Frame, Origin } from '../../../protocol/failure';
import { describeFirstDifference } from '../../../protocol/firstDifference';

export interface FailureGroup {
  failure: Failure;
  count: number;
}

/** Folds background exceptions of one type from one line. `repeats` has the counts that were not sent singly. */
export function groupFailures(failures: Failure[], repeats: ReadonlyMap<string, number>): FailureGroup[] {
  const groups = new Map<string, FailureGroup>();
  for (const failure of failures) {
    const { exception, origin, evidence, id } = failure;
    const innermost = exception.frames.at(-1);
    const place = innermost ? [innermost.path, innermost.line] : exception.message;
    const key =
      origin.source === 'test' ? id : JSON.stringify([origin.source, evidence, exception.type, place]);
    const group = groups.get(key) ?? { failure, count: 0 };
    group.count += repeats.get(id) ?? 1;
    groups.set(key, group);
  }
  // The editor shows only the first message of a line, and opens the first message of a test.
  return [...groups.values()].sort((a, b) => Number(a.failure.evidence) - Number(b.failure.evidence));
}

/** The first line stands alone: it is what shows beside the failing line. */
export function describeFailure({ failure, count }: FailureGroup): string {
  const { exception, comparison, origin, phase, evidence, remarks } = failure;
  // The runner's own first line is cut just where nested values differ, and numpy's is empty.
  const difference = comparison && describeFirstDifference(comparison);
  const [headline = '', ...rest] = [...(difference ? [difference] : []), ...describeException(exception)];
  const where = origin.source === 'test' ? phases[phase] : describeOrigin(origin);
  const context = [where, count > 1 && `${count} times`, evidence && 'evidence only']
    .filter(Boolean)
    .join(', ');
  const { startedAt } = origin;
  return [
    context ? `${headline} (${context})` : headline,
    ...rest,
    ...(startedAt ? ['', `Started at ${startedAt.path}:${startedAt.line}`] : []),
    ...(remarks.length > 0 ? ['', ...remarks] : []),
  ].join('\n');
}

/** Where the marker goes: the failing statement, else the user's innermost line, else where the work began. */
export function placeOf({ statement, exception, origin }: Failure): Pick<Frame, 'path' | 'line'> | undefined {
  return statement ?? exception.frames.findLast(({ library }) => !library) ?? origin.startedAt;
}

/** The line of a runner's report that names the exception. */
export function gistOf(report: string): string {
  const lines = report
    .split(/\r?\n/)
    .map((line) => line.replace(/^E\s+/, '').trim())
    .filter(Boolean);
  return lines.findLast((line) => /^[\w.]+(Error|Exception)\b/.test(line)) ?? lines.at(-1) ?? '';
}

const phases = { import: 'on import', setup: 'in set-up', call: undefined, teardown: 'in teardown' };

function describeOrigin({ source, process, pid, thread, task }: Origin): string {
  if (source === 'log') return 'logged';
  if (source === 'warning') return 'a warning';
  if (source === 'unraisable') return 'unraisable';
  if (source === 'subprocess') return `in subprocess ${pid}`;
  if (task) return `in task ${task}`;
  if (source === 'task') return 'in an asyncio callback';
  return process ? `in process ${process}, pid ${pid}` : `in thread ${thread}`;
}

function describeException({ type, message, notes, children, cause, context }: ExceptionInfo): string[] {
  const indent = (lines: string[]) => lines.map((line) => `  ${line}`);
  const earlier = cause ?? context;
  return [
    ...(message ? `${type}: ${message}` : type).split('\n'),
    ...notes,
    ...children.flatMap((child) => indent(describeException(child))),
    ...(earlier ? ['', cause ? 'Caused by:' : 'While handling:', ...describeException(earlier)] : []),
  ];
}
