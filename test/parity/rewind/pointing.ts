// Whether "How it got here" shows the call that ran a bug's line, before any click.
import { allRows, type Row } from '../../../src/protocol/calls';
import { move } from '../../support/rewinding';
import { Session, type Stop } from '../../support/session';
import type { Bug, Workbench } from './workbench';

export interface Sighting {
  test: string;
  /** The faulty call has a row that is open to view. */
  isInSight: boolean;
  isBold: boolean;
  hasBold: boolean;
  rows: number;
}

/** In milliseconds. A bug can make a test loop without end. */
const limit = 90_000;

const inSight = (rows: Row[]): Row[] =>
  rows.flatMap((row) => [row, ...(row.isOpen ? inSight(row.rows ?? []) : [])]);

/** Steps through the call in the past, to see whether it is one that ran the bug's lines. */
async function ranBug(session: Session, failure: Stop, call: number, lines: number[]) {
  await move(session, failure, 'assertpoint/goTo', { failureId: failure.failure.id, call });
  for (;;) {
    const { moment } = session.bodies('assertpoint/moment').at(-1);
    if (moment?.callId !== call) return false;
    if (lines.includes(moment.line)) return true;
    await move(session, failure, 'next');
  }
}

async function sightingAt(session: Session, failure: Stop, bug: Bug): Promise<Sighting> {
  const shown = inSight(failure.failure.outline ?? []);
  const path = session.project.path(bug.path);
  const faulty: Row[] = [];
  for (const row of shown) {
    const { call } = row;
    const mayBe = call?.path === path && bug.lines.some((line) => line >= call.line);
    if (call && mayBe && (await ranBug(session, failure, call.id, bug.lines))) faulty.push(row);
  }
  const isBold = (row: Row) => row.call !== undefined && row.isOnWay === true;
  return {
    test: failure.failure.testId!,
    isInSight: faulty.length > 0,
    isBold: faulty.some(isBold),
    hasBold: allRows(shown).some(isBold),
    rows: shown.length,
  };
}

/** Debugs the tests up to their first failure. Undefined if there is none, or if the bug breaks an import. */
export async function sightingOf(bug: Bug, tests: string[], { checkout, python }: Workbench) {
  const { project, framework, env } = checkout;
  let close = () => Promise.resolve();
  const session = new Session({ after: (end) => (close = end as typeof close) }, project);
  const timer = setTimeout(() => void session.request('terminate'), limit);
  try {
    await session.launch({ python, framework, env, tests, record: 'always' });
    const failure = await session.stopOrEnd();
    clearTimeout(timer);
    return failure && failure.failure.phase !== 'import'
      ? await sightingAt(session, failure, bug)
      : undefined;
  } finally {
    clearTimeout(timer);
    await close();
  }
}
