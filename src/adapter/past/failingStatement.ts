import type { FailureDetails } from '../../protocol/failure';
import type { History } from '../../rewind/history';
import { lastBefore, type Step } from '../../rewind/recording';

/** The step from which Step Back leaves the present. Python goes back and forth in a statement of several lines. */
export function startOfPresent({ stack }: History, failure?: FailureDetails): Step | undefined {
  let start = stack.at(-1);
  const isIn = ({ call, line }: Step) =>
    [failure?.raisedAt, failure?.statement].some(
      (each) =>
        each?.path === call.function.path &&
        line >= each.firstLine &&
        line < each.firstLine + each.source.split('\n').length,
    );
  for (let step = start; step && isIn(step); step = lastBefore(step.call.steps, step.time)) start = step;
  return start;
}
