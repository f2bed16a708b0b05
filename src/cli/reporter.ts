// What `assertpoint run` prints: the runner's own output, then what the runner could not know.
import path from 'node:path';
import { linesOfRows } from '../protocol/calls';
import type { RunEvent } from '../protocol/dap';
import type { ExceptionInfo, Failure, Frame, Origin } from '../protocol/failure';
import { describeFirstDifference } from '../protocol/firstDifference';
import { outcomeSchema, type TestResult } from '../protocol/result';
import { isFailing } from '../runner/results/verdict';

const shownPerTest = 10;
const longestValue = 200;

const indent = (lines: string[]) =>
  lines.flatMap((line) => line.split('\n')).map((line) => line && `  ${line}`);

function placeOf(frame: Frame): string {
  const relative = path.relative('', frame.path);
  return `${relative.startsWith('..') ? frame.path : relative}:${frame.line}`;
}

function describeOrigin({ source, thread, process, task, pid, startedAt }: Origin): string {
  const where = task ? `task ${task}` : process ? `process ${process} (pid ${pid})` : `thread ${thread}`;
  const place = startedAt ? `, ${source === 'log' ? 'logged' : 'started'} at ${placeOf(startedAt)}` : '';
  return `In ${where}${place}`;
}

function describeException(exception: ExceptionInfo): string[] {
  const own = exception.frames.filter((frame) => !frame.library);
  const frames = (own.length > 0 ? own : exception.frames).flatMap((frame) => [
    `${placeOf(frame)} in ${frame.name}`,
    ...indent(frame.source ? [frame.source] : []),
    ...indent(
      indent((frame.locals ?? []).map(({ name, value }) => `${name} = ${value.slice(0, longestValue)}`)),
    ),
  ]);
  const earlier = exception.cause ?? exception.context;
  return [
    ...frames,
    exception.message ? `${exception.type}: ${exception.message}` : exception.type,
    ...exception.notes,
    ...exception.children.flatMap((child) => indent(describeException(child))),
    ...(earlier
      ? [exception.cause ? 'Caused by:' : 'While handling:', ...indent(describeException(earlier))]
      : []),
  ];
}

function differenceOf({ comparison }: Failure): string[] {
  const line = comparison && describeFirstDifference(comparison);
  return line ? [line] : [];
}

export class Reporter {
  private readonly results = new Map<string, Pick<TestResult, 'outcome' | 'remarks'>>();
  /** By test: for each failed comparison, where its sides first differ. */
  private readonly differences = new Map<string | null, string[]>();
  /** By test: the calls that led to its last failure. They include the calls before its earlier failures. */
  private readonly calls = new Map<string | null, string[]>();
  /** By test, then by what was raised where. */
  private readonly background = new Map<string | null, Map<string, { failure: Failure; ids: Set<string> }>>();

  constructor(
    private readonly options: { json: boolean },
    private readonly stdout: NodeJS.WritableStream,
    private readonly stderr: NodeJS.WritableStream,
  ) {}

  report(message: RunEvent): void {
    const { event, body } = message;
    if (event === 'assertpoint/failure' && body.outline?.length && !this.options.json)
      this.calls.set(body.testId, ['How it got here:', ...indent(linesOfRows(body.outline))]);
    if (this.options.json) this.stdout.write(`${JSON.stringify(message)}\n`);
    else if (event === 'output') (body.category === 'stdout' ? this.stdout : this.stderr).write(body.output);
    else if (event === 'assertpoint/problem') this.stderr.write(`error: ${body.message}\n`);
    else if (event === 'assertpoint/result')
      this.results.set(body.testId, { outcome: body.outcome, remarks: body.remarks });
    else if (event === 'assertpoint/failure' && body.kind !== 'background') this.keepDifference(body);
    else if (event === 'assertpoint/failure' && body.origin.source !== 'warning') this.keep(body);
  }

  summarize(): void {
    const lines: string[] = [];
    for (const testId of new Set([
      ...this.results.keys(),
      ...this.background.keys(),
      ...this.differences.keys(),
      ...this.calls.keys(),
    ])) {
      const result = testId === null ? undefined : this.results.get(testId);
      const hasFailed = !result || isFailing(result.outcome);
      if (!hasFailed && result.remarks.length === 0) continue;
      const differences = (hasFailed && this.differences.get(testId)) || [];
      const calls = (hasFailed && this.calls.get(testId)) || [];
      const details = [
        ...differences,
        ...(result?.remarks ?? []),
        ...calls,
        ...this.describeBackground(testId),
      ];
      const heading = result ? `${result.outcome.toUpperCase()} ${testId}` : 'Outside any test';
      if (details.length > 0) lines.push('', heading, ...indent(details));
    }
    const outcomes = [...this.results.values()].map((result) => result.outcome);
    const counts = outcomeSchema.options
      .map((outcome) => ({ outcome, count: outcomes.filter((each) => each === outcome).length }))
      .filter(({ count }) => count > 0);
    if (counts.length > 0)
      lines.push('', `assertpoint: ${counts.map((each) => `${each.count} ${each.outcome}`).join(', ')}`);
    if (lines.length > 0) this.stdout.write(`${lines.join('\n')}\n`);
  }

  private keepDifference(failure: Failure): void {
    const known = this.differences.get(failure.testId) ?? [];
    const lines = known.length < shownPerTest ? differenceOf(failure) : [];
    if (lines.length > 0) this.differences.set(failure.testId, [...new Set([...known, ...lines])]);
  }

  private keep(failure: Failure): void {
    const groups =
      this.background.get(failure.testId) ?? new Map<string, { failure: Failure; ids: Set<string> }>();
    this.background.set(failure.testId, groups);
    const innermost = failure.exception.frames.at(-1);
    const key = `${failure.exception.type} ${innermost && placeOf(innermost)}`;
    const group = groups.get(key) ?? { failure, ids: new Set() };
    groups.set(key, group);
    group.ids.add(failure.id);
  }

  private describeBackground(testId: string | null): string[] {
    const groups = [...(this.background.get(testId)?.values() ?? [])];
    const lines = groups
      .slice(0, shownPerTest)
      .flatMap(({ failure, ids }) => [
        '',
        `${describeOrigin(failure.origin)}${ids.size > 1 ? `, and ${ids.size - 1} more like it` : ''}:`,
        ...indent([...describeException(failure.exception), ...differenceOf(failure)]),
      ]);
    return groups.length > shownPerTest
      ? [...lines, '', `… and ${groups.length - shownPerTest} other exceptions.`]
      : lines;
  }
}
