// debugpy lists the calls in a function's bytecode, including the calls that guards and pytest have added.
import { readFile } from 'node:fs/promises';
import type { DebugProtocol } from '@vscode/debugprotocol';

const stringsAndComments = /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*/g;
const identifier = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

/** Returns the source from a line to where its brackets are closed. */
function statementFrom(source: string, line: number): string {
  const text = source
    .split('\n')
    .slice(line - 1)
    .join('\n');
  const code = text.replace(stringsAndComments, (found) => ' '.repeat(found.length));
  let depth = 0;
  for (const { 0: token, index } of code.matchAll(/[([{]|[)\]}]|\\?\n/g)) {
    if (token === '\n' && depth <= 0) return text.slice(0, index);
    depth += Number('([{'.includes(token)) - Number(')]}'.includes(token));
  }
  return text;
}

/** A label is the call's text; before Python 3.11, the function's name. */
function timesWritten(label: string, statement: string): number {
  if (identifier.test(label))
    return statement.match(new RegExp(`(?<!\\p{ID_Continue})${label}\\s*\\(`, 'gu'))?.length ?? 0;
  return label.endsWith(')') && !/^assert\b/.test(label) ? statement.split(label).length - 1 : 0;
}

/** Keeps the targets that are written in the frame's current statement. */
export async function writtenTargets(
  targets: DebugProtocol.StepInTarget[],
  { source, line }: DebugProtocol.StackFrame,
): Promise<DebugProtocol.StepInTarget[]> {
  const text = await readFile(source?.path ?? '', 'utf8').catch(() => '');
  const statement = statementFrom(text.replaceAll('\r\n', '\n'), line);
  const seen = new Map<string, number>();
  return targets.flatMap((target) => {
    const label = target.label.replace(/ \(call \d+\)$/, '');
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    if (count > timesWritten(label, statement)) return [];
    return { ...target, label: count > 1 ? `${label} (call ${count})` : label };
  });
}
