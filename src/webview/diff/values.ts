// The diff of two nested values: by key for dicts and objects, by position for lists, by member for sets.
import type { ValueTree } from '../../protocol/failure';
import {
  bracketsOf,
  fingerprint,
  inline,
  isContainer,
  membersOf,
  type Container,
  type Member,
} from '../../protocol/valueNotation';
import { align, Effort, type Pair } from './align';
import { textRows, type Cell, type Row } from './rows';

/** A value in its place within the one around it. */
interface Slot extends Member {
  label?: string;
}

const longestInline = 60;

export function valueRows(left: ValueTree, right: ValueTree): Row[] {
  if (areBlocks(left, right) && !right.note) return textRows(textOf(left), textOf(right));
  return [...compare({ prefix: '', value: left }, { prefix: '', value: right }, 0, new Effort())];
}

function* compare(left: Slot, right: Slot, depth: number, effort: Effort): Generator<Row> {
  const [from, to] = [left.value, right.value];
  if (fingerprint(from) === fingerprint(to)) {
    yield { kind: 'same', depth, left: whole(left, depth), right: whole(right, depth) };
  } else if (isContainer(from) && isContainer(to) && from.kind === to.kind) {
    const [leftBrackets, rightBrackets] = [bracketsOf(from), bracketsOf(to)];
    const first = bracketRow(
      opening(left, leftBrackets[0]),
      opening(right, rightBrackets[0]),
      depth,
      to.anyType,
    );
    const members = compareMembers(from, to, depth + 1, effort);
    if (to.note) {
      const rows = [...members];
      const isOnlyCause = rows.every((row) => row.kind !== 'changed');
      yield { ...first, kind: isOnlyCause ? 'changed' : first.kind, note: to.note };
      yield* rows;
    } else {
      yield first;
      yield* members;
    }
    yield bracketRow(closing(leftBrackets[1], depth), closing(rightBrackets[1], depth), depth, to.anyType);
  } else if (from.table || to.note) {
    const cells = { left: whole(left, depth), right: whole(right, depth) };
    yield { kind: 'changed', depth, ...cells, table: from.table, note: to.note };
  } else if (areBlocks(from, to)) {
    const quotes = from.kind === 'text' ? '"""' : '';
    yield bracketRow(opening(left, quotes), opening(right, quotes), depth);
    yield* textRows(textOf(from), textOf(to), depth + 1, effort);
    yield bracketRow(closing(quotes, depth), closing(quotes, depth), depth);
  } else if (isShort(from) && isShort(to)) {
    yield { kind: 'changed', depth, left: whole(left, depth), right: whole(right, depth) };
  } else {
    yield* alone('left', left, depth);
    yield* alone('right', right, depth);
  }
}

function* compareMembers(from: Container, to: Container, depth: number, effort: Effort): Generator<Row> {
  const [left, right] = [slotsOf(from), slotsOf(to)];
  const identity = (slot: Slot) => slot.prefix || fingerprint(slot.value);
  const match = from.kind === 'list' ? align : matchUnordered;
  for (const pair of match(left.map(identity), right.map(identity), effort)) {
    const [leftSlot, rightSlot] = [left[pair.left ?? -1], right[pair.right ?? -1]];
    if (leftSlot && rightSlot) yield* compare(leftSlot, rightSlot, depth, effort);
    else if (leftSlot) yield* alone('left', leftSlot, depth);
    else if (rightSlot) yield* alone('right', rightSlot, depth);
  }
}

/** Different keys can have the same repr, so each name has a queue. */
function matchUnordered(left: string[], right: string[]): Pair[] {
  const waiting = new Map<string, number[]>();
  for (const [index, name] of [...right.entries()].reverse()) {
    const queue = waiting.get(name);
    if (queue) queue.push(index);
    else waiting.set(name, [index]);
  }
  const pairs: Pair[] = left.map((name, index) => ({ left: index, right: waiting.get(name)?.pop() }));
  const rest = [...waiting.values()].flat().sort((a, b) => a - b);
  return pairs.concat(rest.map((index) => ({ right: index })));
}

function* alone(side: 'left' | 'right', slot: Slot, depth: number): Generator<Row> {
  const row = (cell: Cell): Row => ({ kind: 'changed', depth, [side]: cell });
  const { value } = slot;
  if (!isContainer(value) || isShort(value)) {
    yield row(whole(slot, depth));
    return;
  }
  const [open, close] = bracketsOf(value);
  yield row(opening(slot, open));
  for (const member of slotsOf(value)) yield* alone(side, member, depth + 1);
  yield row(closing(close, depth));
}

function slotsOf(container: Container): Slot[] {
  if (container.kind !== 'list') return membersOf(container);
  return container.items.map((value, index) => ({ prefix: '', value, label: `[${index}]` }));
}

/** Texts, or reprs, that are best compared line by line. */
function areBlocks(left: ValueTree, right: ValueTree): boolean {
  const texts = [textOf(left), textOf(right)];
  return (
    left.kind === right.kind && !texts.includes('') && texts.some((text) => text.slice(0, -1).includes('\n'))
  );
}

function textOf(value: ValueTree): string {
  return isContainer(value) ? '' : value.text;
}

function isShort(value: ValueTree): boolean {
  return !isContainer(value) || inline(value).length <= longestInline;
}

function opening({ prefix, label }: Slot, text: string): Cell {
  return { text: prefix + text, label };
}

function closing(text: string, depth: number): Cell {
  return { text: depth > 0 ? `${text},` : text };
}

function whole(slot: Slot, depth: number): Cell {
  return opening(slot, closing(inline(slot.value), depth).text);
}

function bracketRow(left: Cell, right: Cell, depth: number, anyType = false): Row {
  return { kind: anyType || left.text === right.text ? 'bracket' : 'changed', depth, left, right };
}
