// Joins a user's condition to `failed()`, and takes it apart again.

export const alwaysBreak = 'failed()';
export const neverBreak = 'failed() and False';

const stringOrComment = /("""|'''|"|')(?:\\.|[^\\])*?\1|#.*/g;
/** The operators that bind more loosely than `and`. */
const looseOperator = /(?<![\p{L}_]|[\p{L}_]\p{N}+)(or|if|lambda)(?![\p{L}\p{N}_])|,|:=/u;

export function failedAnd(condition: string): string {
  const text = condition.trim();
  const masked = text.replace(stringOrComment, (match) =>
    match.startsWith('#') ? '' : '"'.repeat(match.length),
  );
  const code = masked.trimEnd();
  if (!looseOperator.test(outsideBrackets(code))) return `failed() and ${text}`;
  return `failed() and (${text.slice(0, code.length)})${text.slice(code.length)}`;
}

/** The user's part of a breakpoint's condition, to edit it. */
export function userCondition(condition: string): string {
  if (condition === neverBreak) return '';
  const own = /^\s*failed\(\s*\)\s*and\b(.*)$/s.exec(condition)?.[1]?.trim() ?? '';
  const unwrapped = own.slice(1, -1);
  const wrappedHere =
    /^\(.*\)$/s.test(own) && outsideBrackets(own.replace(stringOrComment, '""')).trim() === '';
  return wrappedHere && failedAnd(unwrapped) === condition ? unwrapped : own;
}

function outsideBrackets(code: string): string {
  let depth = 0;
  let outside = '';
  for (const character of code) {
    if ('([{'.includes(character)) depth++;
    outside += depth === 0 ? character : ' ';
    if (')]}'.includes(character)) depth--;
  }
  return outside;
}
