// The shown failure as Markdown, for an issue or a chat. Whatever came from the test is inside code.
import path from 'node:path';
import { linesOfRows } from '../../protocol/calls';
import type { Comparison, Failure } from '../../protocol/failure';
import { describeFirstDifference } from '../../protocol/firstDifference';
import { tracebackOf } from '../../protocol/traceback';
import { namesOf } from '../../webview/diff/comparison';
import { tableLines } from '../../webview/diff/table';
import { unifiedDiff } from '../../webview/diff/texts';
import { backgroundOf, groupByOrigin } from '../../webview/model/background';
import { counted, describeOrigins, fateOf, phases, withoutColours } from '../../webview/model/wording';
import type { SourceLine } from './places';
import type { Recorded, RunRecord } from './runRecord';

const mostBackgroundExceptions = 20;

export function toMarkdown(record: RunRecord, shown: Recorded): string {
  const { entry, failure } = shown;
  const { origin, statement, comparison } = failure;
  const result = record.resultOf(shown);
  const where = origin.source === 'test' ? '' : `, in ${span(describeOrigins(origin))}`;
  const parts = [
    `## ${span(entry.testId ?? entry.title)}`,
    `${span(entry.type)} ${phases[failure.phase]}${where}. ${fateOf(entry)}.`,
    ...[...new Set([...failure.remarks, ...(result?.remarks ?? [])])].map((remark) => `> ${span(remark)}`),
  ];
  if (statement) {
    const values = statement.values.map(({ name, value }) => `${name} = ${value}`);
    parts.push(span(placeOf(statement, record)), block(statement.source, 'python'));
    if (values.length > 0) parts.push(block(values.join('\n')));
  }
  if (comparison) parts.push(...comparisonParts(comparison));
  if (failure.outline?.length)
    parts.push('### How it got here', block(linesOfRows(failure.outline).join('\n')));
  parts.push('### Traceback', tracebackBlock(failure, record), ...backgroundParts(record, shown));
  for (const { name, text } of result?.output.length ? result.output : failure.output) {
    if (text.trim()) parts.push(`### Output: ${span(name)}`, block(withoutColours(text)));
  }
  return `${parts.join('\n\n')}\n`;
}

function comparisonParts(comparison: Comparison): string[] {
  const { left, operator, right, trees } = comparison;
  const first = describeFirstDifference(comparison);
  const diff = unifiedDiff(comparison);
  const body = trees?.left.table
    ? block(tableLines(trees.left.table, namesOf(comparison)).join('\n'))
    : block(diff ?? `${left}\n${operator}\n${right}`, diff && 'diff');
  return ['### Comparison', ...(first ? [span(first)] : []), body];
}

function backgroundParts(record: RunRecord, shown: Recorded): string[] {
  const entries = record.all().map(({ entry }) => entry);
  const exceptions = groupByOrigin(backgroundOf(shown.entry, entries)).flatMap((group) =>
    group.exceptions.map((repeats) => ({ title: group.title, ...repeats })),
  );
  const parts = exceptions.slice(0, mostBackgroundExceptions).flatMap(({ title, first, count }) => {
    const failure = record.get(first.key)?.failure;
    const { startedAt } = first.origin;
    const started = startedAt ? `, started at ${span(placeOf(startedAt, record))}` : '';
    const heading = `### ${span(title)}${started}${count > 1 ? `, ${counted(count, 'time')}` : ''}`;
    return failure ? [heading, tracebackBlock(failure, record)] : [];
  });
  const rest = exceptions.slice(mostBackgroundExceptions).reduce((sum, { count }) => sum + count, 0);
  return rest > 0 ? [...parts, `And ${counted(rest, 'more exception')}.`] : parts;
}

function tracebackBlock({ exception }: Failure, record: RunRecord): string {
  return block(
    withoutColours(tracebackOf(exception, { nameOf: (file) => relative(file, record), withLocals: true })),
  );
}

function placeOf(place: SourceLine, record: RunRecord): string {
  return `${relative(place.path, record)}:${place.line}`;
}

function relative(file: string, { root }: RunRecord): string {
  if (root === undefined || !path.isAbsolute(file)) return file;
  const within = path.relative(root, file);
  return within.startsWith('..') ? file : within;
}

/** A run of backticks that the text does not hold. */
function fenceFor(text: string, shortest: number): string {
  const runs: string[] = text.match(/`+/g) ?? [];
  return '`'.repeat(runs.reduce((longest, run) => Math.max(longest, run.length + 1), shortest));
}

function block(text: string, language = 'text'): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text.replace(/\n$/, '')}\n${fence}`;
}

function span(text: string): string {
  const fence = fenceFor(text, 1);
  const padding = fence.length > 1 || text === '' ? ' ' : '';
  return fence + padding + text.replace(/[\r\n]+/g, ' ') + padding + fence;
}
