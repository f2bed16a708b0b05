// Which recorded steps the user's breakpoints stop at. Nothing can run, so only simple conditions are followed.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { UserError } from '../../protocol/userError';
import { isLiteral, isPath, lookUp, normalLiteral, type View } from '../../rewind/expressions';
import type { History } from '../../rewind/history';
import { textOf } from '../../rewind/notation';
import type { Step } from '../../rewind/recording';
import type { Breakpoints, Numbered } from '../breakpoints';
import { parseHitCondition } from '../hitCondition';

type Breakpoint = Numbered<Pick<DebugProtocol.SourceBreakpoint, 'condition' | 'hitCondition'>>;

export interface Hit {
  step: Step;
  id: number;
  /** The condition that could not be evaluated, and so counts as true. */
  unclear?: string;
}

const falsy = /^(None|False|0|-?0\.0|b?''|\[\]|\(\)|\{\}|set\(\))$/;
const relations: Record<string, (order: number) => boolean> = {
  '==': (order) => order === 0,
  is: (order) => order === 0,
  '!=': (order) => order !== 0,
  'is not': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** In the order of the recording. */
export function hitsIn(history: History, breakpoints: Breakpoints): Hit[] {
  const { recording } = history;
  const counts = new Map<number, number>();
  return history.before(recording.steps).flatMap((step) =>
    breakpointsAt(step, breakpoints).flatMap(({ id, condition = '', hitCondition }): Hit[] => {
      const truth = condition.trim() ? holds(condition, { recording, step, time: step.time }) : true;
      if (truth === false) return [];
      const count = (counts.get(id) ?? 0) + 1;
      counts.set(id, count);
      if (parseHitCondition(hitCondition)?.(count) === false) return [];
      return [{ step, id, unclear: truth ? undefined : condition }];
    }),
  );
}

function breakpointsAt(step: Step, { ordinary, functions }: Breakpoints): Breakpoint[] {
  const { path, name } = step.call.function;
  const onLine = ordinary.get(path)?.filter(({ line, logMessage }) => line === step.line && !logMessage);
  const isEntry = step === step.call.steps[0] && !step.call.isJoined;
  return [...(onLine ?? []), ...(isEntry ? functions.filter((each) => each.name === name) : [])];
}

/** Returns undefined if the recording cannot decide the condition. */
function holds(condition: string, view: View): boolean | undefined {
  const alternatives = condition.split(/\s+or\s+/).map((each) => {
    const terms = each.split(/\s+and\s+/).map((term) => termHolds(term.trim(), view));
    return terms.includes(false) ? false : terms.includes(undefined) ? undefined : true;
  });
  // The words may have been inside brackets or a string.
  if (/\s(and|or)\s/.test(condition) && /[()]|(['"])[^'"]*\s(and|or)\s[^'"=<>]*\1/.test(condition))
    return undefined;
  return alternatives.includes(true) || (alternatives.includes(undefined) ? undefined : false);
}

function termHolds(term: string, view: View): boolean | undefined {
  const negated = /^not\s+(.*)/s.exec(term)?.[1];
  if (negated !== undefined) {
    const truth = termHolds(negated, view);
    return truth === undefined ? undefined : !truth;
  }
  const [, first = term, relation, second = ''] =
    /^(.*?)\s*([=!]=|[<>]=?|\bis not\b|\bis\b)\s*(.*)$/s.exec(term) ?? [];
  const [left, right] = [operand(first, view), operand(second, view)];
  if (left === undefined || !relation) return left === undefined ? undefined : !falsy.test(left);
  if (right === undefined) return undefined;
  const difference = Number(left) - Number(right);
  if (!Number.isNaN(difference)) return relations[relation]?.(difference);
  const areComparable = relation.startsWith('is') ? right === 'None' || isLiteral(left) : isLiteral(left);
  return areComparable && isLiteral(right) && !/[<>]/.test(relation)
    ? relations[relation]?.(+(left !== right))
    : undefined;
}

function operand(text: string, view: View): string | undefined {
  if (isLiteral(text)) return normalLiteral(text);
  try {
    const value = isPath(text) ? lookUp(view, text).value : undefined;
    return value?.isKnown ? textOf(value, 10_000) : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
