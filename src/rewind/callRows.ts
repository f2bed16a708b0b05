// "How it got here": the calls as rows that can be read, however many there are.
import { textOfRow, type Row } from '../protocol/calls';
import * as errors from '../protocol/errors';
import type { CallTree } from './calls';
import type { RecordedCall } from './recording';
import { isAccessor } from './way';

/** A list with at most this many calls is never folded. */
const mostUnfolded = 6;
const mostRepeats = 3;
const mostGapRows = 3;
const mostSiblings = 15;
const pageSize = 100;
/** A tree with at most this many calls is sent whole, and a tiny tree is also fully expanded. */
const smallTree = 30;
const tinyTree = 6;
const mostOpenRows = 120;
const groups = { before: 'Set-up', after: 'Teardown' };

const counted = (count: number, noun: string) =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** A row's key is the key of its list: a call's id or a group. A folded row's key also has a range in that list. */
export class CallRows {
  constructor(
    private readonly tree: CallTree,
    private readonly way: ReadonlySet<RecordedCall>,
  ) {}

  /** Returns the top rows, with the calls that lead to the failure expanded. */
  top(): Row[] {
    const { subject } = this.tree.history;
    const [before = [], after = []] = (['before', 'after'] as const).map((key): Row[] => {
      const count = this.tree.roots(key).length;
      return count > 0 ? [{ key, opens: true, label: `${groups[key]}: ${counted(count, 'call')}` }] : [];
    });
    const rows = [...before, ...(subject ? this.below(String(subject.id)) : []), ...after];
    const size = subject ? this.sizeOf(subject, smallTree) : 0;
    const shown = [...rows];
    for (const row of shown) {
      const calls = row.call
        ? [this.tree.get(row.call.id)!]
        : row.key in groups
          ? this.list(row.key).calls
          : [];
      const isOnWay = calls.some((call) => this.way.has(call));
      const isWanted = isOnWay || (row.call && size <= smallTree);
      if (!row.opens || !isWanted || shown.length > mostOpenRows) continue;
      row.isOpen = isOnWay || size <= tinyTree;
      row.rows = this.below(row.key);
      shown.push(...row.rows);
    }
    return rows;
  }

  below(key: string): Row[] {
    const [name = '', from, to] = key.split(':');
    const { calls, caller } = this.list(name);
    const gaps = this.tree.gapsAround(calls, caller);
    const [start, end] =
      from === undefined ? [0, calls.length] : [Number(from), Math.min(Number(to), calls.length)];
    const isShown = from === undefined ? this.choose(calls) : (index: number) => index < start + pageSize;
    const gapRow = (index: number): Row[] =>
      gaps[index] ? [{ key: `${name}/${index}`, opens: false, gap: this.wordGap(index, caller) }] : [];

    const rows: Row[] = [];
    for (let index = start; index < end;) {
      let next = index + 1;
      while (!isShown(index) && next < end && !isShown(next)) next++;
      if (from === undefined || index > start) rows.push(...gapRow(index));
      const hasGap = gaps.slice(index + 1, next).includes(true);
      // A single call takes no more room than a folded row would.
      if (next === index + 1) rows.push(this.rowOf(calls[index]!, caller));
      else
        rows.push({
          key: `${name}:${index}:${next}`,
          opens: true,
          label: wordFold(calls.slice(index, next), hasGap),
        });
      index = next;
    }
    return withFewGaps(from === undefined ? [...rows, ...gapRow(calls.length)] : rows, key);
  }

  /** The last calls whose name, arguments or result have this text. */
  matching(text: string): Row[] {
    const wanted = text.trim().toLowerCase();
    const found: Row[] = [];
    for (const call of this.tree.all().reverse()) {
      const row = this.rowOf(call);
      if (!textOfRow(row).toLowerCase().includes(wanted)) continue;
      if (found.length === pageSize) {
        found.push({ key: 'more', opens: false, gap: 'earlier calls match too' });
        break;
      }
      found.push(row);
    }
    return found.reverse();
  }

  private list(name: string): { calls: RecordedCall[]; caller?: RecordedCall } {
    if (name === 'before' || name === 'after') return { calls: this.tree.roots(name) };
    const caller = this.tree.get(Number(name));
    if (!caller) throw errors.unknownRow(name);
    return { calls: this.tree.madeBy(caller), caller };
  }

  private rowOf(call: RecordedCall, caller?: RecordedCall): Row {
    const described = this.tree.describe(call, caller);
    const opens = described.hasCalls || described.gaps !== undefined;
    return { key: String(call.id), opens, call: described, isOnWay: this.way.has(call) || undefined };
  }

  /**
   * For a function that is called many times, chooses the first call, the last call, and the first call that
   * raised.
   */
  private choose(calls: RecordedCall[]): (index: number) => boolean {
    if (calls.length <= mostUnfolded) return () => true;
    const byFunction = new Map<unknown, RecordedCall[]>();
    for (const call of calls.filter((each) => !isAccessor(each, this.tree))) {
      if (!byFunction.has(call.function)) byFunction.set(call.function, []);
      byFunction.get(call.function)?.push(call);
    }
    const telling = [...byFunction.values()].flatMap((same) =>
      same.length <= mostRepeats
        ? same
        : [same[0]!, same.find((each) => each.exceptions.length > 0) ?? same[0]!, same.at(-1)!],
    );
    const chosen = new Set([...new Set(telling)].sort((a, b) => a.start - b.start).slice(-mostSiblings));
    return (index) => chosen.has(calls[index]!) || this.way.has(calls[index]!);
  }

  private wordGap(index: number, caller?: RecordedCall): string {
    const { position, subject } = this.tree.history;
    if (index > 0 || !caller?.isJoined) return 'repeats that were not recorded';
    const isEdit = position.isAfterEdit && caller === subject;
    return isEdit ? 'what ran before your edit was dropped' : 'the start of this call was not recorded';
  }

  /** Counts the calls in a call, but stops soon after `most`. */
  private sizeOf(call: RecordedCall, most: number): number {
    const calls = this.tree.madeBy(call);
    for (const each of calls) if (calls.length <= most) calls.push(...this.tree.madeBy(each));
    return calls.length;
  }
}

/** If only scattered calls were recorded, a gap row between each pair would fill half of the list. */
function withFewGaps(rows: Row[], key: string): Row[] {
  const others = rows.filter((row) => !('gap' in row));
  if (rows.length - others.length <= mostGapRows) return rows;
  return [
    { key: `${key}/gaps`, opens: false, gap: 'repeats among these calls were not recorded' },
    ...others,
  ];
}

function wordFold(calls: RecordedCall[], hasGap: boolean): string {
  const names = [...new Set(calls.map((call) => call.function.name))];
  const listed = names.slice(0, mostRepeats).join(', ') + (names.length > mostRepeats ? ', …' : '');
  return `${counted(calls.length, 'call')} of ${listed}${hasGap ? ', with gaps' : ''}`;
}
