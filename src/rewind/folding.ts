// Which calls deserve a row of their own, and the words for those that do not.
import type { CallTree } from './calls';
import { groupsOf } from './groups';
import type { RecordedCall } from './recording';

const mostRepeats = 3;
const mostSiblings = 8;
const longestWrapper = 3;

export const counted = (count: number, noun: string) =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** A call that only returns or compares what its object has, or that takes nothing and gives nothing. */
export function isTrivial(call: RecordedCall, tree: CallTree): boolean {
  const { name, parameters } = call.function;
  const end = tree.endOf(call);
  if (end?.hasRaised !== false || call.calls.length + call.exceptions.length + call.yields.length > 0)
    return false;
  const takesNothing = parameters.every((each) => each === 'self' || each === 'cls');
  if (takesNothing && tree.valueOf(end).label === 'None') return true;
  return (
    /^__(?!init|call)\w+__$/.test(name) || (takesNothing && parameters.length > 0 && call.steps.length <= 1)
  );
}

/** A decorator's wrapper that only passed its arguments on, and the result back. */
export function isPassThrough(call: RecordedCall, tree: CallTree): boolean {
  const [inner] = call.calls;
  if (!inner || call.calls.length > 1 || call.steps.length > longestWrapper) return false;
  if (!call.function.parameters.includes('kwargs') || tree.madeBy(call)[0] !== inner) return false;
  const [outerEnd, innerEnd] = [tree.endOf(call), tree.endOf(inner)];
  if (!outerEnd || !innerEnd) return tree.isOnStack(call) && tree.isOnStack(inner);
  return (
    outerEnd.hasRaised === innerEnd.hasRaised && outerEnd.value === innerEnd.value && outerEnd.value !== 0
  );
}

/** Of a function that is called many times: the first call, the first that raised, and the last. */
export function representatives(same: RecordedCall[]): RecordedCall[] {
  if (same.length <= mostRepeats) return same;
  return [...new Set([same[0]!, same.find((each) => each.exceptions.length > 0) ?? same[0]!, same.at(-1)!])];
}

/** The last few calls of a long list that say something. */
export function tellingCalls(calls: RecordedCall[], tree: CallTree): RecordedCall[] {
  const others = calls.filter((call) => !isTrivial(call, tree));
  return groupsOf(others, (call) => call.function)
    .flatMap(representatives)
    .sort((a, b) => a.start - b.start)
    .slice(-mostSiblings);
}

export function wordFold(calls: RecordedCall[], hasGap: boolean): string {
  const names = [...new Set(calls.map((call) => call.function.name))];
  const listed = names.slice(0, mostRepeats).join(', ') + (names.length > mostRepeats ? ', …' : '');
  return `${counted(calls.length, 'call')} of ${listed}${hasGap ? ', with gaps' : ''}`;
}
