// Which recorded steps the user's breakpoints stop at. A condition without an answer stops, and says so.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { UserError } from '../../protocol/userError';
import { holds, parse } from '../../rewind/expressions';
import type { History } from '../../rewind/history';
import type { Step } from '../../rewind/recording';
import type { Syntax } from '../../rewind/syntax';
import type { Breakpoints, Numbered } from '../breakpoints';
import { parseHitCondition } from '../hitCondition';

type Breakpoint = Numbered<Pick<DebugProtocol.SourceBreakpoint, 'condition' | 'hitCondition'>>;

export interface Hit {
  step: Step;
  id: number;
  /** Why its condition has no answer. */
  unclear?: string;
}

/** In the order of the recording. */
export function hitsIn(history: History, breakpoints: Breakpoints): Hit[] {
  const { recording } = history;
  const judge = judgeOf(history);
  const counts = new Map<number, number>();
  return history.before(recording.steps).flatMap((step) =>
    breakpointsAt(step, breakpoints).flatMap(({ id, condition = '', hitCondition }): Hit[] => {
      const truth = condition.trim() ? judge(condition, step) : true;
      if (truth === false) return [];
      const count = (counts.get(id) ?? 0) + 1;
      counts.set(id, count);
      if (parseHitCondition(hitCondition)?.(count) === false) return [];
      return [{ step, id, unclear: truth === true ? undefined : truth }];
    }),
  );
}

function breakpointsAt(step: Step, { ordinary, functions }: Breakpoints): Breakpoint[] {
  const { path, name } = step.call.function;
  const onLine = ordinary.get(path)?.filter(({ line, logMessage }) => line === step.line && !logMessage);
  const isEntry = step === step.call.steps[0] && !step.call.isJoined;
  return [...(onLine ?? []), ...(isEntry ? functions.filter((each) => each.name === name) : [])];
}

/** Returns the truth of a condition at a step, or the sentence that says why it has none. */
function judgeOf({ recording }: History): (condition: string, step: Step) => boolean | string {
  const parsed = new Map<string, Syntax>();
  return (condition, step) => {
    try {
      if (!parsed.has(condition)) parsed.set(condition, parse(condition));
      return holds({ recording, step, time: step.time }, parsed.get(condition)!);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return `The condition "${condition}" cannot be evaluated in the past, so it counts as true. ${error.message}`;
    }
  };
}
