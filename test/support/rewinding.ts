// The verbs of a person who steps through the past.
import { execFileSync } from 'node:child_process';
import { linesOfTree, type Call } from '../../src/protocol/calls';
import { python } from './project';
import type { Session, Stop } from './session';

export const pythonMinor = (interpreter = python) =>
  Number(execFileSync(interpreter, ['-c', 'import sys; print(sys.version_info[1])']));

/** Makes a request that moves, and gives the stop that follows. */
export async function move(session: Session, from: Stop, command: string, args: object = {}): Promise<Stop> {
  await session.request(command, { threadId: from.threadId, ...args });
  return session.stop();
}

/** The source lines at which these moves stop. */
export async function walk(session: Session, from: Stop, ...commands: string[]): Promise<string[]> {
  const lines: string[] = [];
  for (const command of commands) {
    const { at, body } = await move(session, from, command);
    lines.push(body.failureId ? 'the failure' : at);
  }
  return lines;
}

export async function callsAt(session: Session, { body }: Stop, parent?: Call): Promise<Call[]> {
  return (await session.request('assertpoint/calls', { failureId: body.failureId, parent: parent?.id }))
    .calls;
}

export const goTo = (session: Session, failure: Stop, { id }: Call) =>
  move(session, failure, 'assertpoint/goTo', { failureId: failure.body.failureId, call: id });

export const lastChange = (session: Session, from: Stop, expression: string, frame = 0) =>
  move(session, from, 'assertpoint/lastChange', { expression, frameId: from.frames[frame]!.id });

/** "How it got here", as it is open at first. */
export const outlineAt = ({ failure }: Stop) => failure.outline && linesOfTree(failure.outline);
