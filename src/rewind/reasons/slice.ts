// A dynamic slice: the statements that the failure depends on, each with its distance from the failure.
import { representatives } from '../folding';
import { groupsOf } from '../groups';
import type { Execution, Executions } from './executions';
import { raiserOf } from './raising';

/** How far a statement is from one that it depends on in that way. */
const distances = {
  variable: 1,
  touch: 2,
  /** It is only known by its name. */
  member: 6,
  result: 1,
  branch: 2,
  caller: 2,
  /** Any earlier statement may have had an effect that its syntax does not show. */
  earlier: 3,
  /** Of a call that ended with an exception. */
  raised: 0,
};
const mostExecutions = 4000;
const mostLookedBack = 200;
const mostTouches = 3;

function* dependenciesOf(at: Execution, executions: Executions): Generator<[Execution | undefined, number]> {
  const { call, effects, previous } = at;
  for (const callee of groupsOf(executions.callsOf(at), (each) => each.function).flatMap(representatives)) {
    const raised = callee.end?.hasRaised ? callee.exceptions.at(-1) : undefined;
    if (raised) yield [raiserOf(callee, raised.time, executions), distances.raised];
    yield [executions.of(callee).at(-1), distances.result];
  }
  yield [previous, distances.earlier];

  const unbound = new Set(
    [...(effects?.variablesRead ?? [])].filter((name) => call.function.locals.includes(name)),
  );
  let [touches, hasBranch] = [0, false];
  for (let each = previous, count = 0; each && count < mostLookedBack; each = each.previous, count++) {
    if (!each.effects) continue;
    if (each.effects.isBranch && !hasBranch) yield [each, distances.branch];
    hasBranch ||= each.effects.isBranch;
    for (const { name } of each.effects.variablesWritten)
      if (unbound.delete(name)) yield [each, distances.variable];
    if ([...each.effects.variablesTouched].some((name) => unbound.has(name)) && touches++ < mostTouches)
      yield [each, distances.touch];
    if (hasBranch && unbound.size === 0) break;
  }
  const readsArgument = call.function.parameters.some((name) => unbound.has(name));
  if (call.from && (readsArgument || !previous))
    yield [executions.at(call.from), readsArgument ? distances.variable : distances.caller];
  for (const name of effects?.membersRead ?? [])
    yield [executions.writersOf(name, at.until)[0], distances.member];
}

/** Nearest first. */
export function sliceFrom(starts: [Execution, number][], executions: Executions): Map<Execution, number> {
  const reached = new Map<Execution, number>();
  const waiting: Execution[][] = [];
  for (const [execution, distance] of starts) (waiting[distance] ??= []).push(execution);
  for (let distance = 0; distance < waiting.length; distance++)
    for (const execution of waiting[distance] ?? []) {
      if (reached.has(execution)) continue;
      if (reached.set(execution, distance).size > mostExecutions) return reached;
      for (const [next, further] of dependenciesOf(execution, executions))
        if (next && !reached.has(next)) (waiting[distance + further] ??= []).push(next);
    }
  return reached;
}
