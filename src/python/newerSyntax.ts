// Rewrites syntax that the grammar does not know yet as similar syntax that it knows. Every offset stays the same.
import { stringLiteral } from './outdentedLines';

const token = new RegExp(
  [
    stringLiteral.source,
    '#.*',
    String.raw`\blazy[ \t]+(?:import|from)\b`,
    String.raw`\b(?:def|class|type)[ \t]+[\p{XID_Continue}]+[ \t]*\[`,
    String.raw`\p{XID_Continue}+|\*\*?|[=!<>:]=|\S`,
  ].join('|'),
  'gu',
);

interface Bracket {
  holdsTypeParameters: boolean;
  isEmpty: boolean;
  /** A `*` or `**` that its content starts with. */
  stars?: RegExpExecArray;
}

export function respellNewerSyntax(text: string): string {
  const units = text.split('');
  const put = ({ index, 0: old }: RegExpExecArray, spelling: string) =>
    units.splice(index, old.length, ...spelling.padEnd(old.length).split(''));
  const open: Bracket[] = [];
  for (const match of text.matchAll(token)) {
    const [word] = match;
    const bracket = open.at(-1);
    if (word.startsWith('#')) continue;
    if (bracket?.isEmpty && word.startsWith('*')) bracket.stars = match;
    if (bracket) bracket.isEmpty = false;

    if (/^lazy\s/.test(word)) put(match, word.slice('lazy'.length).trim());
    // `{**each for each in all}`
    else if (word === 'for' && bracket?.stars) put(bracket.stars, '');
    // `def first[T = int]`
    else if (word === '=' && bracket?.holdsTypeParameters) put(match, ',');
    else if (/[([{]$/.test(word)) open.push({ holdsTypeParameters: word.length > 1, isEmpty: true });
    else if (/^[)\]}]/.test(word)) open.pop();
  }
  return units.join('');
}
