// Finds the line that last assigned an attribute or a key, also where the value has since gone through a database or a copy.
import { asData, textOfOperand, type Operand } from '../evaluating/operands';
import { attempt, evaluate, lookUp, type Found, type View } from '../expressions';
import { lastChangeOf } from '../lastChange';
import { Value } from '../values';
import type { Write } from './effects';
import type { Execution, Executions } from './executions';

export interface Assignment {
  execution: Execution;
  write: Write;
  text: string;
}

const mostTried = 30;
/** Any attribute may have one of these values. */
const common = /^(None|True|False|'')$/;
export const longestCompared = 2100;

/** The text of a value that has no members, and otherwise a mark that is the same for one object. */
export function markOf(operand: Operand): string | undefined {
  const data = asData(operand);
  const isScalar = data ? !('items' in data) : operand instanceof Value && operand.exactType === 'enum';
  if (isScalar) return textOfOperand(operand, longestCompared);
  return operand instanceof Value && operand.number !== 0 ? `#${operand.number}` : undefined;
}

export const isText = (mark: string | undefined): mark is string =>
  mark !== undefined && !mark.startsWith('#');

/** The statement that last changed a container in place, if the recording is sure of it. */
export function changeOf(found: Found, executions: Executions): Execution | undefined {
  if (!/^(list|queue|set|dict)$/.test(found.value.content?.type.form ?? '')) return undefined;
  const step = lastChangeOf(found)?.step;
  const execution = step && executions.at(step);
  return execution?.effects?.variablesTouched.size ? execution : undefined;
}

/** The statement that the recording saw store this member, as `table[key] = value` does. */
function seenAssignment(found: Found, executions: Executions): Omit<Assignment, 'text'> | undefined {
  const { recording, number, time } = found.holder;
  const versions = (recording.versions.get(number) ?? []).filter((each) => each.time < time);
  const marks = versions
    .map((version) => found.pick(new Value(recording, number, time, version)))
    .map((each) => each && markOf(each));
  const cause = versions.findLast((_, index) => marks[index] !== marks[index - 1])?.cause;
  const execution = cause && executions.at(cause);
  const write = execution?.effects?.membersWritten.find(({ target }) => {
    const stored = target && attempt(() => lookUp(executions.viewAt(execution, execution.until), target));
    return stored?.holder.number === number && markOf(stored.value) === marks.at(-1);
  });
  return execution && write && { execution, write };
}

/** Whether a write stores this value. Undefined if that is not known. */
function storesValue(value: string | undefined, stored: Operand | undefined): boolean | undefined {
  const mark = stored && markOf(stored);
  return mark !== undefined && mark === value ? true : isText(mark) && isText(value) ? false : undefined;
}

/**
 * An assignment of that name counts if it was to the same object, or of the same value. If the value is not known
 * or is a common one, it has to be the last assignment to an object of that kind.
 */
export function assignmentOf(
  name: string | undefined,
  found: Found | undefined,
  time: number,
  value: string | undefined,
  executions: Executions,
): Assignment | undefined {
  const text = `last assigned ${name ?? 'the compared item'}`;
  const seen = found && seenAssignment(found, executions);
  if (seen && !seen.write.name) return { ...seen, text };
  const { subject } = executions.tree.history;
  let isLast = true;
  for (const execution of name ? executions.writersOf(name, time).slice(0, mostTried) : []) {
    for (const write of execution.effects?.membersWritten.filter((each) => each.name === name) ?? []) {
      const { target, value: given } = write;
      // A literal of the test's own is what it expects, or passes in.
      if (!target && execution.call === subject) continue;
      const stored = target && attempt(() => lookUp(executions.viewAt(execution, execution.until), target));
      if (found && stored?.holder.number === found.holder.number) return { execution, write, text };

      const before = executions.viewAt(execution, execution.time);
      const isSame = storesValue(value, stored?.value ?? (given && attempt(() => evaluate(before, given))));
      const isAlike = isOfKind(found?.holder, write, before);
      if (isSame && (isAlike || !common.test(value!)))
        return { execution, write, text: isLast ? text : `last assigned this value to ${name}` };
      if (isSame === undefined && isLast && isAlike) return { execution, write, text };
    }
    isLast &&= execution.call === subject;
  }
  return undefined;
}

/** Whether the write is to an object of the holder's class, or to a key where the holder is a dict or is not known. */
function isOfKind(holder: Value | undefined, { target, callee }: Write, view: View): boolean {
  if (!holder || holder.content?.type.form === 'dict') return target?.type !== 'attribute' && !callee;
  const owner = target && attempt(() => lookUp(view, target.parts[0]!))?.value;
  return (
    holder.type !== undefined &&
    (owner?.type === holder.type || callee?.text.split('.').includes(holder.type) === true)
  );
}
