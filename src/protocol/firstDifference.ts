// Where two values first differ. The panel, the Testing view and the command line all say the same.
import type { Comparison, ValueTree } from './comparison';
import { fingerprint, inline, isContainer, type Container } from './valueNotation';

export interface Difference {
  /** Such as `['lines'][7].price`. */
  path: string;
  left: ValueTree;
  right: ValueTree;
}

const longestValue = 60;
const longestPath = 120;
const shownBeforeChange = 20;
const atom = (text: string): ValueTree => ({ kind: 'atom', text });
const missing = atom('(missing)');

/** Undefined where the values differ as a whole. */
export function firstDifference(left: ValueTree, right: ValueTree): Difference | undefined {
  if (left.table) {
    const cell = left.table.properties[0] ?? left.table.cells[0];
    return cell && { path: cell.path, left: atom(cell.left), right: atom(cell.right) };
  }
  if (!isContainer(left) || !isContainer(right) || left.kind !== right.kind) return undefined;
  if (left.type !== right.type && !right.anyType) return undefined;
  const [ours, theirs] = [stepsOf(left), stepsOf(right)];
  for (const step of new Set([...ours.keys(), ...theirs.keys()])) {
    const [value = missing, other = missing] = [ours.get(step), theirs.get(step)];
    if (fingerprint(value) === fingerprint(other)) continue;
    const extra = extraItem(left, right, step);
    const deeper = extra ?? firstDifference(value, other) ?? { path: '', left: value, right: other };
    return { ...deeper, path: step + deeper.path };
  }
  return undefined;
}

/** An item that only one list has is not a changed one. */
function extraItem(left: Container, right: Container, step: string): Difference | undefined {
  if (left.kind !== 'list' || right.kind !== 'list') return undefined;
  const surplus = left.items.length - right.items.length;
  const [longer, shorter] = surplus > 0 ? [left.items, right.items] : [right.items, left.items];
  const at = Number(step.slice(1, -1));
  const [item, other] = [longer[at], shorter[at]];
  const later = longer.slice(at + 1, at + 1 + Math.abs(surplus));
  if (!item || !other || !later.some((each) => fingerprint(each) === fingerprint(other))) return undefined;
  return surplus > 0 ? { path: '', left: item, right: missing } : { path: '', left: missing, right: item };
}

function stepsOf(value: Container): Map<string, ValueTree> {
  if (value.kind === 'list') return new Map(value.items.map((item, index) => [`[${index}]`, item]));
  if (!('entries' in value)) return new Map();
  return new Map(value.entries.map(([key, item]) => [value.kind === 'dict' ? `[${key}]` : `.${key}`, item]));
}

/** One line, such as `First difference at ['to']['city']: 'Oslo' != 'Olso'`. */
export function describeFirstDifference({ trees }: Comparison): string | undefined {
  const found = trees && firstDifference(trees.left, trees.right);
  if (!found) return undefined;
  const [left, right] = [inline(found.left), inline(found.right)];
  let shared = 0;
  while (shared < left.length && left[shared] === right[shared]) shared++;
  const from = shared < longestValue - shownBeforeChange || left === right ? 0 : shared - shownBeforeChange;
  const values = `${excerpt(left, from, longestValue)} != ${excerpt(right, from, longestValue)}`;
  return `First difference at ${excerpt(found.path, 0, longestPath)}: ${values}`;
}

function excerpt(text: string, from: number, length: number): string {
  const part = text
    .slice(from, from + length)
    .replace(/\p{Cs}/gu, '')
    .replace(/\s*\n\s*|\p{Cc}/gu, ' ');
  return `${from > 0 ? '…' : ''}${part}${text.length > from + length ? '…' : ''}`;
}
