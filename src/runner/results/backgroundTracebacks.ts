// The tracebacks of the background exceptions that fail a test, for the runner's own report and its JUnit file.
import type { FailureDetails } from '../../protocol/failure';
import type { LiveOptions } from '../../protocol/launch';
import { tracebackOf } from '../../protocol/traceback';
import { goesOn, type VerdictInput } from './verdict';

const shownPerReport = 10;

/** The traceback has no variables, since a report is often published and variables may hold secrets. */
export function backgroundTraceback({
  origin: { task, process, thread },
  exception,
}: FailureDetails): string {
  const where = task ? `task ${task}` : process ? `process ${process}` : `thread ${thread}`;
  return `In ${where}:\n${tracebackOf(exception)}`;
}

/** Each traceback is given once, so that the report of a teardown does not repeat that of the call. */
export function takeTracebacks({ failures }: VerdictInput, { backgroundFailures }: LiveOptions): string[] {
  if (backgroundFailures !== 'fail') return [];
  const texts = new Set<string>();
  for (const entry of failures) {
    if (!entry.traceback || !entry.counts || entry.override || entry.expected || goesOn(entry.action))
      continue;
    texts.add(entry.traceback);
    entry.traceback = undefined;
  }
  const more = texts.size - shownPerReport;
  return [...[...texts].slice(0, shownPerReport), ...(more > 0 ? [`… and ${more} more.`] : [])];
}
