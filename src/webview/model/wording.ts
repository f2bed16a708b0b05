// The panel's words for the protocol's terms, shared by the page and by Copy as Markdown.
import type { Action, Origin, Phase } from '../../protocol/failure';
import type { Entry, RunMode } from '../../protocol/panel';
import type { Outcome } from '../../protocol/result';

const actionsTaken: Record<Action, string> = {
  resume: 'Resumed',
  skip: 'Assert skipped',
  skipAlways: 'Skipped for this run',
  retry: 'Retried',
  restartTest: 'Test restarted',
  tryFix: 'Fix tried',
  xfail: 'Marked xfail',
  skipTest: 'Test skipped',
  resumeAlike: 'Resumed all like this',
};

const outcomes: Record<Outcome, string> = {
  passed: 'Test passed',
  failed: 'Test failed',
  errored: 'Test errored',
  skipped: 'Test skipped',
  xfailed: 'Test xfailed',
  xpassed: 'Test xpassed',
};

export const phases: Record<Phase, string> = {
  import: 'during import',
  setup: 'in setup',
  call: 'in the test call',
  teardown: 'in teardown',
};

export const repeatVerbs: Record<RunMode, string> = { run: 'Run', debug: 'Debug' };
export const repeatIcons: Record<RunMode, string> = { run: 'play', debug: 'debug-alt' };

const sources: Record<Origin['source'], string> = {
  test: 'Test',
  thread: 'Thread',
  future: 'Future',
  pool: 'Pool task',
  process: 'Process',
  task: 'Task',
  subprocess: 'Subprocess',
  unraisable: 'Unraisable exception',
  log: 'Logged exception',
  warning: 'Warning',
};

/** What was done about a failure, and how its test ended. */
export function fateOf({ paused, action, interrupted, isAssertion, outcome }: Entry): string {
  if (paused) return 'Paused';
  const taken = action === 'skip' && !isAssertion ? 'Statement skipped' : action && actionsTaken[action];
  const parts = new Set([interrupted ? 'Stopped' : taken, outcome && outcomes[outcome]]);
  return [...parts].filter(Boolean).join(' · ') || 'Failed';
}

export function counted(count: number, noun: string): string {
  const ending = noun.endsWith('s') ? 'es' : 's';
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : ending}`;
}

/** The name of the task, process or thread. */
export function nameOf({ task, process, pid, thread }: Origin): string {
  if (process === undefined) return task ?? thread;
  const within = task ?? (thread === 'MainThread' ? undefined : thread);
  return `${process} (pid ${pid})${within === undefined ? '' : `, ${within}`}`;
}

/** Such as "Thread mailer", "Future in ThreadPoolExecutor-0_0" or "3 processes". */
export function describeOrigins(origin: Origin, distinct = 1): string {
  const source = sources[origin.source];
  const named = ['thread', 'process', 'task', 'subprocess'].includes(origin.source);
  if (distinct === 1) return `${source} ${named ? '' : 'in '}${nameOf(origin)}`;
  return named ? counted(distinct, source.toLowerCase()) : `${source}s in ${counted(distinct, 'worker')}`;
}

/** The file's name, with its folder where the name alone says nothing. */
export function shortPlace({ path, line }: { path: string; line: number }): string {
  const parts = path.split(/[\\/]/);
  return `${parts.slice(parts.at(-1)?.startsWith('__') ? -2 : -1).join('/')}:${line}`;
}

/** Runners and loggers colour their text for a terminal. */
export function withoutColours(text: string): string {
  // eslint-disable-next-line no-control-regex -- the escape character is what it looks for
  return text.replace(/\x1b\[[\d;]*m/g, '');
}

/** On one line and at most `length` long. */
export function abridge(text: string, length: number): string {
  const flat = text.slice(0, length * 20).replace(/\s*\n\s*/g, ' ');
  if (flat.length <= length && text.length <= length * 20) return flat;
  return `${flat.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function headlineOf(message: string): string {
  return abridge(withoutColours(message).trimStart().split(/\r?\n/, 1)[0] ?? '', 200);
}
