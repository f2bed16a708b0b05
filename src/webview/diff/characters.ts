// Which characters differ between two lines that replace each other.
import { Effort, stretches } from './align';

export interface Segment {
  text: string;
  changed: boolean;
}

/** A shorter common part is a coincidence, and keeping it would only scatter the highlight. */
const shortestLikeness = 3;
const mostEditsInLine = 80;
const token = /[\p{L}\p{N}\p{M}]+|[^]/gu;

/** Compares by words, then narrows each difference to its characters. */
export function markChanges(left: string, right: string): { left: Segment[]; right: Segment[] } {
  const marked = { left: [] as Segment[], right: [] as Segment[] };
  const add = (leftText: string, rightText: string, changed: boolean) => {
    append(marked.left, leftText, changed);
    append(marked.right, rightText, changed);
  };
  const leftWords = left.match(token) ?? [];
  const rightWords = right.match(token) ?? [];
  for (const stretch of stretches(leftWords, rightWords, new Effort(mostEditsInLine))) {
    const from = leftWords.slice(...stretch.left).join('');
    const to = rightWords.slice(...stretch.right).join('');
    if (stretch.same) {
      add(from, to, false);
      continue;
    }
    const { head, tail } = sharedEnds(from, to);
    add(head, head, false);
    add(
      from.slice(head.length, from.length - tail.length),
      to.slice(head.length, to.length - tail.length),
      true,
    );
    add(tail, tail, false);
  }
  return marked;
}

function append(segments: Segment[], text: string, changed: boolean): void {
  const last = segments.at(-1);
  if (last?.changed === changed) last.text += text;
  // An empty change stays: it marks the spot where the other side has more.
  else if (text || changed) segments.push({ text, changed });
}

function sharedEnds(left: string, right: string): { head: string; tail: string } {
  const shorter = Math.min(left.length, right.length);
  const splitsCharacter = (at: number) =>
    [left, right].some((text) => /[\udc00-\udfff\p{M}]/u.test(text.at(at) ?? ''));
  let head = 0;
  while (head < shorter && left[head] === right[head]) head++;
  while (head > 0 && splitsCharacter(head)) head--;
  let tail = 0;
  while (tail < shorter - head && left.at(-1 - tail) === right.at(-1 - tail)) tail++;
  while (tail > 0 && splitsCharacter(-tail)) tail--;
  if (head + tail < shortestLikeness) return { head: '', tail: '' };
  return { head: left.slice(0, head), tail: left.slice(left.length - tail) };
}
