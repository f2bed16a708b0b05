// Chooses the few calls that the tree shows at first: those that hold most of the lines that the failure depends on.
import type { CallTree } from '../calls';
import { isPassThrough } from '../folding';
import type { RecordedCall } from '../recording';
import type { Execution } from './executions';

const mostCalls = 20;
/** A deep way to the failure leaves room for at least this many others. */
const leastOthers = 10;
/** What a line counts for at each further step of distance, and if it has no logic. */
const decay = 0.8;
const withoutLogic = 0.1;

/** A line counts for less the further it is from the failure, and only once, whichever call shows it. */
function weightsOf(slice: Map<Execution, number>, tree: CallTree): Map<RecordedCall, Map<string, number>> {
  const weights = new Map<RecordedCall, Map<string, number>>();
  for (const [{ call, line, effects }, distance] of slice) {
    if (isPassThrough(call, tree)) continue;
    const own = weights.get(call) ?? new Map<string, number>();
    const place = `${call.function.path}:${line}`;
    if (!own.has(place)) own.set(place, decay ** distance * (effects?.hasLogic === false ? withoutLogic : 1));
    weights.set(call, own);
  }
  return weights;
}

/** `required` are shown however many rows they need, and `wanted` in their order while there is room. */
export function callsInSight(
  tree: CallTree,
  required: RecordedCall[],
  wanted: RecordedCall[],
  slice: Map<Execution, number>,
): Set<RecordedCall> {
  const weights = weightsOf(slice, tree);
  const shown = new Set<RecordedCall>();
  const covered = new Map<string, number>();
  const paths = new Map<RecordedCall, RecordedCall[]>();
  const missingFor = (call: RecordedCall) => {
    const path =
      paths.get(call) ?? tree.pathTo(call).filter((each) => each === call || !isPassThrough(each, tree));
    return paths
      .set(
        call,
        path.filter((each) => !shown.has(each)),
      )
      .get(call)!;
  };
  const show = (calls: RecordedCall[]) => {
    for (const call of calls) {
      shown.add(call);
      for (const [place, weight] of weights.get(call) ?? [])
        covered.set(place, Math.max(weight, covered.get(place) ?? 0));
    }
  };
  const gainOf = (call: RecordedCall) =>
    [...(weights.get(call) ?? [])].reduce(
      (sum, [place, weight]) => sum + (covered.has(place) ? 0 : weight),
      0,
    );

  for (const call of required) show(missingFor(call));
  const room = Math.max(mostCalls, shown.size + leastOthers);
  for (const call of wanted) if (shown.size < room) show(missingFor(call));
  while (shown.size < room) {
    const gains = new Map([...weights.keys()].map((call) => [call, gainOf(call)]));
    let best = { calls: [] as RecordedCall[], worth: 0 };
    for (const [call, gain] of gains) {
      const calls = gain > 0 ? missingFor(call) : [];
      if (calls.length === 0 || shown.size + calls.length > room) continue;
      const worth = calls.reduce((sum, each) => sum + (gains.get(each) ?? 0), 0) / calls.length;
      if (worth > best.worth) best = { calls, worth };
    }
    if (best.worth === 0) break;
    show(best.calls);
  }
  return shown;
}
