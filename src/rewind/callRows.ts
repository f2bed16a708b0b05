// "How it got here": the calls as rows that can be read, however many there are.
import { textOfRow, type Row } from '../protocol/calls';
import * as errors from '../protocol/errors';
import type { Gap } from '../protocol/recording';
import type { CallTree } from './calls';
import { counted, isPassThrough, representatives, tellingCalls, wordFold } from './folding';
import { groupsOf } from './groups';
import type { Guide } from './reasons/guide';
import { wordGap, type RecordedCall } from './recording';

/** A list with at most this many calls is never folded. */
const mostUnfolded = 6;
const mostGapRows = 3;
const pageSize = 100;
/** A tree with at most this many calls is sent whole, and a tiny tree is also fully expanded. */
const smallTree = 30;
const tinyTree = 6;
/** Below this level, a deep recursion is cut short. */
const deepestOpen = 30;
const groups = { before: 'Set-up', after: 'Teardown' };

/** A row's key is the key of its list: a call's id, a group, or `like` and a call's id for all calls of its function. A folded row's key also has a range in that list. */
export class CallRows {
  constructor(
    private readonly tree: CallTree,
    private readonly guide: Guide,
  ) {}

  /** Returns the top rows, with the calls that lead to the failure expanded. */
  top(): Row[] {
    const { subject } = this.tree.history;
    const [before = [], after = []] = (['before', 'after'] as const).map((key): Row[] => {
      const count = this.tree.roots(key).length;
      return count > 0 ? [{ key, opens: true, label: `${groups[key]}: ${counted(count, 'call')}` }] : [];
    });
    const rows = [...before, ...(subject ? this.below(String(subject.id)) : []), ...after];
    const size = this.sizeOf(
      [...(subject ? this.tree.madeBy(subject) : []), ...this.tree.roots('before')],
      smallTree,
    );
    return rows.map((row) => this.opened(row, size, deepestOpen));
  }

  below(key: string): Row[] {
    const [name = '', from, to] = key.split(':');
    const { calls, caller } = this.list(name);
    const gaps = this.tree.gapsAround(caller ? this.tree.madeBy(caller) : calls, caller);
    const [start, end] =
      from === undefined ? [0, calls.length] : [Number(from), Math.min(Number(to), calls.length)];
    const isShown = from === undefined ? this.choose(calls) : (index: number) => index < start + pageSize;
    const gapRow = (index: number, gap = gaps[index]): Row[] =>
      gap ? [{ key: `${name}/${index}`, opens: false, gap: this.wordGap(gap, caller) }] : [];

    const rows: Row[] = [];
    for (let index = start; index < end;) {
      let next = index + 1;
      while (!isShown(index) && next < end && !isShown(next)) next++;
      if (from === undefined || index > start) rows.push(...gapRow(index));
      const hasGap = gaps.slice(index + 1, next).some(Boolean);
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

  /** Calls of each function whose name has this text, and then the last calls whose arguments or result have it. */
  matching(text: string): Row[] {
    const wanted = text.trim().toLowerCase();
    const isNamed = ({ function: { qualifiedName } }: RecordedCall) =>
      qualifiedName.toLowerCase().includes(wanted);
    const all = this.tree.all();
    const named = groupsOf(all.filter(isNamed), (call) => call.function)
      .sort(([a], [b]) => a.function.name.length - b.function.name.length)
      .flatMap((same): Row[] => {
        const shown = same.length <= mostUnfolded ? same : representatives(same);
        const rest = {
          key: `like${same[0].id}:0:${same.length}`,
          opens: true,
          label: `All ${wordFold(same, false)}`,
        };
        return [...shown.map((call) => this.rowOf(call)), ...(shown.length < same.length ? [rest] : [])];
      });
    const others: Row[] = [];
    for (const call of all.filter((each) => !isNamed(each)).reverse()) {
      const row = this.rowOf(call);
      if (!textOfRow(row).toLowerCase().includes(wanted)) continue;
      if (others.length === pageSize) {
        others.push({ key: 'more', opens: false, gap: 'earlier calls match too' });
        break;
      }
      others.push(row);
    }
    return [...named, ...others.reverse()];
  }

  /** Opens a row for the calls in it that are to be in sight. In a large tree its other calls are only counted, unless a gap lies among them. */
  private opened(row: Row, size: number, depth: number): Row {
    if (!row.opens || row.key.includes(':')) return row;
    const { calls, caller } = this.list(row.key);
    if (depth === 0) return caller ? this.cutShort(row, caller, calls.length) : row;
    const wanted = calls.filter((call) => this.guide.inSight.has(call));
    const hasGap = this.tree.gapsAround(calls, caller).some(Boolean);
    const showsGap = hasGap && calls.length === 0 && caller !== undefined && this.guide.inSight.has(caller);
    const isOpen = wanted.length > 0 || showsGap || (row.call !== undefined && size <= tinyTree);
    if (!isOpen && (!row.call || size > smallTree)) return row;
    const isWhole = size <= smallTree || hasGap || wanted.length === calls.length;
    const rows = isWhole ? this.below(row.key) : wanted.map((call) => this.rowOf(call, caller));
    const leftOut = isWhole ? undefined : calls.length - wanted.length;
    return {
      ...row,
      isOpen,
      ...(leftOut && { leftOut }),
      rows: rows.map((each) => this.opened(each, size, depth - 1)),
    };
  }

  /** Leads from a deep row straight to the call below it that has a reason. */
  private cutShort(row: Row, caller: RecordedCall, leftOut: number): Row {
    const below = [...this.guide.reasons.keys()]
      .map((call) => this.tree.pathTo(call))
      .find((path) => path.slice(0, -1).includes(caller));
    if (!below) return row;
    const between = below.length - below.indexOf(caller) - 2;
    const skipped =
      between > 0 ? [{ key: 'deeper', opens: false, gap: `${counted(between, 'level')} further in` }] : [];
    return { ...row, isOpen: true, leftOut, rows: [...skipped, this.rowOf(below.at(-1)!, caller)] };
  }

  private list(name: string): { calls: RecordedCall[]; caller?: RecordedCall } {
    if (name === 'before' || name === 'after')
      return { calls: this.tree.roots(name).map((call) => this.unwrapped(call)) };
    const caller = this.tree.get(Number(name.replace('like', '')));
    if (!caller) throw errors.unknownRow(name);
    if (name.startsWith('like'))
      return { calls: this.tree.all().filter((call) => call.function === caller.function) };
    return { calls: this.tree.madeBy(caller).map((call) => this.unwrapped(call)), caller };
  }

  private unwrapped(call: RecordedCall): RecordedCall {
    let shown = call;
    while (!this.guide.inSight.has(shown) && isPassThrough(shown, this.tree)) shown = shown.calls[0]!;
    return shown;
  }

  private rowOf(call: RecordedCall, caller?: RecordedCall): Row {
    const described = this.tree.describe(call, caller);
    const opens = described.hasCalls || described.gaps !== undefined;
    const [reason, isOnWay] = [this.guide.reasons.get(call), this.guide.way.has(call) || undefined];
    return { key: String(call.id), opens, call: described, reason, isOnWay };
  }

  private choose(calls: RecordedCall[]): (index: number) => boolean {
    if (calls.length <= mostUnfolded) return () => true;
    const chosen = new Set(tellingCalls(calls, this.tree));
    return (index) => chosen.has(calls[index]!) || this.guide.inSight.has(calls[index]!);
  }

  private wordGap(gap: Gap | 'start', caller?: RecordedCall): string {
    const { position, subject } = this.tree.history;
    if (gap !== 'start') return `${wordGap(gap)} that were not recorded`;
    const isEdit = position.isAfterEdit && caller === subject;
    return isEdit ? 'what ran before your edit was dropped' : 'the start of this call was not recorded';
  }

  /** Counts these calls and the calls in them, but stops soon after `most`. */
  private sizeOf(calls: RecordedCall[], most: number): number {
    for (const each of calls) if (calls.length <= most) calls.push(...this.tree.madeBy(each));
    return calls.length;
  }
}

/** If only scattered calls were recorded, a gap row between each pair would fill half of the list. */
function withFewGaps(rows: Row[], key: string): Row[] {
  const others = rows.filter((row) => !('gap' in row));
  if (rows.length - others.length <= mostGapRows) return rows;
  const kinds = new Set(rows.flatMap((row) => ('gap' in row ? row.gap : [])));
  return [
    ...[...kinds].map((gap) => ({ key: `${key}/${gap}`, opens: false, gap: `among these calls: ${gap}` })),
    ...others,
  ];
}
