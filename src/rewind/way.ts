// Guesses which calls matter most: those that the exception, or the wrong value, came through.
import type { Comparison, FailureDetails } from '../protocol/failure';
import { firstDifference } from '../protocol/firstDifference';
import { UserError } from '../protocol/userError';
import { inline } from '../protocol/valueNotation';
import type { CallTree } from './calls';
import { lookUp } from './expressions';
import { stackOf } from './history';
import { lastChangeOf } from './lastChange';
import { textOf } from './notation';
import type { RecordedCall, Step } from './recording';

const deepest = 12;
const mostSearched = 300;
const longestCompared = 2000;

export function wayTo({ statement, comparison }: FailureDetails, tree: CallTree): Set<RecordedCall> {
  const { stack } = tree.history;
  const way = new Set(stack.map(({ call }) => call));
  const failing = stack.findLast(({ call }) => call.function.path === statement?.path) ?? stack.at(-1);
  if (!failing || failing !== stack.at(-1)) return way;

  const sides = [comparison?.left, comparison?.right].flatMap((side) => side?.replace(/\s+/g, '') ?? []);
  const gaveSide = (call: RecordedCall) => sides.includes(resultOf(call, tree)?.replace(/\s+/g, '') ?? '\0');
  const own = madeAt(failing, tree).filter((call) => !isAccessor(call, tree));
  const origins = (statement?.values ?? []).flatMap(({ name }) => originOf(name, failing, tree) ?? []);
  const latest = origins.toSorted((a, b) => a.time - b.time).at(-1);
  const earlier = origins.flatMap((step) => madeAt(step, tree));
  const source =
    own.findLast(gaveSide) ??
    earlier.findLast(gaveSide) ??
    own.at(-1) ??
    (latest && (madeAt(latest, tree).at(-1) ?? (latest.call === failing.call ? undefined : latest.call))) ??
    tree.madeBy(failing.call).findLast((call) => !isAccessor(call, tree));

  for (const { call } of source?.from ? stackOf(source.from) : []) way.add(call);
  const wrong = differingParts(comparison).find((part) => source && resultOf(source, tree)?.includes(part));
  for (let call = source, depth = 0; call && depth < deepest; call = sourceIn(call, tree, wrong), depth++)
    way.add(call);
  return way;
}

/** An accessor only returns or compares what its object already has. */
export function isAccessor(call: RecordedCall, tree: CallTree): boolean {
  const { name, parameters } = call.function;
  const isProtocol = /^__(?!init|call)\w+__$/.test(name);
  const isGetter = parameters.length === 1 && parameters[0] === 'self' && call.steps.length <= 1;
  return (isProtocol || isGetter) && call.calls.length === 0 && tree.endOf(call)?.hasRaised === false;
}

function resultOf(call: RecordedCall, tree: CallTree): string | undefined {
  const end = tree.endOf(call);
  return end && !end.hasRaised ? textOf(tree.valueOf(end), longestCompared) : undefined;
}

/** A statement of several lines is several steps, and its calls are made in the last of them. */
function madeAt(step: Step, tree: CallTree): RecordedCall[] {
  const { steps } = step.call;
  const next = steps[steps.indexOf(step) + 1]?.time ?? Infinity;
  return tree.madeBy(step.call).filter(({ start }) => step.time < start && start < next);
}

function originOf(expression: string, step: Step, { history }: CallTree): Step | undefined {
  try {
    return lastChangeOf(lookUp({ recording: history.recording, step, time: history.end }, expression))?.step;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** For each operand, returns the item or the word in which it first differs from the other operand. */
function differingParts(comparison: Comparison | undefined): string[] {
  if (!comparison?.trees) return [];
  const inner = firstDifference(comparison.trees.left, comparison.trees.right);
  const { left, right } = inner ?? comparison.trees;
  if (left.kind !== 'text' || right.kind !== 'text') return inner ? [inline(left), inline(right)] : [];
  const [ours = [], theirs = []] = [left, right].map(({ text }) => text.match(/\w+|[^\w\s\\']+/g) ?? []);
  const differing = (one: string[], other: string[]) =>
    one.find((word, index) => word !== other[index]) ?? [];
  return [differing(ours, theirs), differing(theirs, ours)].flat();
}

/**
 * Returns the inner call that produced this call's result or its wrong part, or else the last inner call that
 * did something.
 */
function sourceIn(call: RecordedCall, tree: CallTree, wrong?: string): RecordedCall | undefined {
  const result = resultOf(call, tree);
  const part = wrong && new RegExp(`(?<!(?<!\\\\)\\w)${wrong.replace(/[^\w\s]/g, '\\$&')}(?!\\w)`);
  const hasPart = (each: RecordedCall) => part && part.test(resultOf(each, tree) ?? '');
  const ofPart = hasPart(call) ? tree.madeBy(call).slice(0, mostSearched).filter(hasPart) : [];
  if (ofPart.length > 0) return ofPart.findLast((each) => resultOf(each, tree) === result) ?? ofPart[0];
  const calls = tree.madeBy(call).filter((each) => !isAccessor(each, tree));
  const telling = calls.filter((each) => resultOf(each, tree) !== 'None');
  return telling.findLast((each) => resultOf(each, tree) === result) ?? telling.at(-1) ?? calls.at(-1);
}
