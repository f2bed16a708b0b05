// Lines up two sequences: which items are the same, which replace each other, which stand alone.
import { diffArrays } from 'diff';

/** A stretch of both sequences, as half-open ranges. */
export interface Stretch {
  same: boolean;
  left: [start: number, end: number];
  right: [start: number, end: number];
}

/** An index into each sequence; an item without a counterpart has one only. */
export interface Pair {
  left?: number;
  right?: number;
}

/**
 * A search is quadratic in the edits that it finds, and one diff can hold thousands of searches. They share
 * this allowance; when it is spent, items are compared by position.
 */
export class Effort {
  private left: number;

  constructor(edits = 1000) {
    this.left = edits ** 2;
  }

  get mostEdits(): number {
    return Math.max(editsAlwaysAllowed, Math.floor(Math.sqrt(this.left)));
  }

  spend(edits: number): void {
    this.left = Math.max(0, this.left - edits ** 2);
  }
}

const editsAlwaysAllowed = 10;
/** In milliseconds. Long repetitive input is slow even with few edits. */
const timeout = 300;
const mostCandidates = 100;
const sampleLength = 200;

export function stretches(left: readonly string[], right: readonly string[], effort: Effort): Stretch[] {
  const shorter = Math.min(left.length, right.length);
  let head = 0;
  while (head < shorter && left[head] === right[head]) head++;
  let tail = 0;
  while (tail < shorter - head && left.at(-1 - tail) === right.at(-1 - tail)) tail++;

  const found: Stretch[] = [];
  const add = (same: boolean, leftCount: number, rightCount: number) => {
    if (leftCount + rightCount === 0) return;
    let last = found.at(-1);
    if (last?.same !== same) {
      const [leftAt, rightAt] = [last?.left[1] ?? 0, last?.right[1] ?? 0];
      last = { same, left: [leftAt, leftAt], right: [rightAt, rightAt] };
      found.push(last);
    }
    last.left[1] += leftCount;
    last.right[1] += rightCount;
  };

  const leftMiddle = left.slice(head, left.length - tail);
  const rightMiddle = right.slice(head, right.length - tail);
  const maxEditLength = effort.mostEdits;
  const changes = diffArrays(leftMiddle, rightMiddle, { maxEditLength, timeout });
  effort.spend(
    changes?.reduce((sum, each) => sum + (each.added || each.removed ? each.count : 0), 0) ?? maxEditLength,
  );
  add(true, head, head);
  if (changes) {
    for (const { added, removed, count } of changes) {
      add(!added && !removed, added ? 0 : count, removed ? 0 : count);
    }
  } else if (leftMiddle.length === rightMiddle.length) {
    leftMiddle.forEach((item, index) => {
      add(item === rightMiddle[index], 1, 1);
    });
  } else {
    add(false, leftMiddle.length, rightMiddle.length);
  }
  add(true, tail, tail);
  return found;
}

/** Every item of both sequences, once and in order. */
export function align(left: readonly string[], right: readonly string[], effort: Effort): Pair[] {
  return stretches(left, right, effort).flatMap((stretch) =>
    pairUp(left.slice(...stretch.left), right.slice(...stretch.right)).map((pair) => ({
      left: pair.left === undefined ? undefined : pair.left + stretch.left[0],
      right: pair.right === undefined ? undefined : pair.right + stretch.right[0],
    })),
  );
}

/** Gives each item of the shorter side the counterpart that it resembles most, keeping the order. */
function pairUp(left: string[], right: string[]): Pair[] {
  if (left.length > right.length) {
    return pairUp(right, left).map((pair) => ({ left: pair.right, right: pair.left }));
  }
  const affordable = left.length * right.length <= mostCandidates;
  const pairs: Pair[] = [];
  let next = 0;
  left.forEach((item, index) => {
    const spare = affordable ? right.length - next - (left.length - index) : 0;
    const chosen = spare ? next + mostAlike(item, right.slice(next, next + spare + 1)) : next;
    while (next < chosen) pairs.push({ right: next++ });
    pairs.push({ left: index, right: next++ });
  });
  while (next < right.length) pairs.push({ right: next++ });
  return pairs;
}

function mostAlike(item: string, candidates: string[]): number {
  const own = bigrams(item);
  const scores = candidates.map((candidate) => {
    const other = bigrams(candidate);
    return [...other].filter((bigram) => own.has(bigram)).length / (own.size + other.size || 1);
  });
  return scores.indexOf(Math.max(...scores));
}

function bigrams(text: string): Set<string> {
  const length = Math.min(text.length, sampleLength);
  return new Set(Array.from({ length }, (_, at) => text.slice(at, at + 2)));
}
