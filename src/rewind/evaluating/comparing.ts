// Python's comparisons, where their result is certain.
import * as errors from '../../protocol/errors';
import { Value } from '../values';
import { asDecimal, isInteger } from './arithmetic';
import { aligned } from './decimals';
import { asData, dataOf, inherits, itemsOf, typeOf, type Data, type Operand } from './operands';

const deepest = 50;
const isSet = ({ kind }: Data) => kind === 'set' || kind === 'frozenset';
const isNumber = (data: Data) => isInteger(data) || data.kind === 'float' || data.kind === 'Decimal';
const isNan = (data?: Data) => data?.kind === 'float' && Number.isNaN(data.value);
const signOf = (a: bigint | number, b: bigint | number) => (a < b ? -1 : a > b ? 1 : a <= b ? 0 : NaN);

export function compare(operator: string, left: Operand, right: Operand): boolean {
  switch (operator) {
    case '==':
    case '!=':
      return areEqual(left, right) === (operator === '==');
    case 'is':
    case 'is not':
      return areIdentical(left, right) === (operator === 'is');
    case 'in':
    case 'not in':
      return contains(right, left) === (operator === 'in');
    case '<':
      return orderOf(left, right) < 0;
    case '<=':
      return orderOf(left, right) <= 0;
    case '>':
      return orderOf(left, right) > 0;
    case '>=':
      return orderOf(left, right) >= 0;
    default:
      throw errors.notAnExpression();
  }
}

function areIdentical(left: Operand, right: Operand): boolean {
  for (const each of [left, right]) if (each instanceof Value && !each.isKnown) dataOf(each);
  if (typeOf(left) !== typeOf(right)) return false;
  const kinds = [asData(left)?.kind, asData(right)?.kind];
  if (kinds.some((kind) => kind === 'NoneType' || kind === 'bool'))
    return kinds[0] === kinds[1] && areEqual(left, right);
  if (left instanceof Value && right instanceof Value) {
    if (left.exactType === 'enum' && right.exactType === 'enum') return left.label === right.label;
    // Equal constants share a number, and one object can have had two.
    if (left.number === right.number && !left.constant) return true;
  }
  throw errors.noAnswerInPast('the recording does not tell whether these two are one object');
}

function areEqual(left: Operand, right: Operand, depth = 0): boolean {
  if (depth > deepest) throw errors.noAnswerInPast('its values are nested too deeply');
  const isPlain = (each: Operand) => each instanceof Value && inherits(each, '__eq__', '__ne__');
  const isKnown = (each: Operand) => isPlain(each) || asData(each);
  if ((isPlain(left) || isPlain(right)) && isKnown(left) && isKnown(right)) return areIdentical(left, right);
  const [a, b] = [dataOf(left), dataOf(right)];
  if (a.kind === 'iterable' || b.kind === 'iterable')
    throw errors.noAnswerInPast(`it depends on the code of ${typeOf(a.kind === 'iterable' ? a : b)}`);
  if (isNumber(a) && isNumber(b)) return orderOfNumbers(a, b) === 0;
  if (a.kind !== b.kind && !(isSet(a) && isSet(b))) return false;
  if (!('items' in a && 'items' in b)) return a.kind === 'NoneType' || orderOf(a, b) === 0;
  if (a.items.length !== b.items.length) return false;
  return a.items.every((item, index) => {
    if (a.kind === 'list' || a.kind === 'tuple') return areEqualItems(item, b.items[index]!, depth);
    const found = indexOf(b.items, item, depth);
    if (found < 0 || a.kind !== 'dict' || b.kind !== 'dict') return found >= 0;
    return areEqualItems(a.values[index]!, b.values[found]!, depth);
  });
}

/** A container takes an object to be equal to itself, without asking it. */
function areEqualItems(left: Operand, right: Operand, depth = 0): boolean {
  const isOne = left instanceof Value && right instanceof Value && left.number === right.number;
  if (isOne && left.content) return true;
  if (isNan(asData(left)) && isNan(asData(right)))
    throw errors.noAnswerInPast('the recording does not tell whether two nan are one object');
  return areEqual(left, right, depth + 1);
}

export const indexOf = (items: Operand[], wanted: Operand, depth = 0) =>
  items.findIndex((item) => areEqualItems(item, wanted, depth));

/** Throws unless a set or a dict would take it. */
export function checkHashable(operand: Operand): void {
  if (operand instanceof Value && operand.exactType === 'enum') return;
  const data = dataOf(operand);
  if (/^(list|set|dict|iterable)$/.test(data.kind))
    throw errors.noAnswerInPast(`a ${typeOf(data)} is no key`);
  if (data.kind === 'tuple') data.items.forEach(checkHashable);
}

function contains(container: Operand, wanted: Operand): boolean {
  const data = dataOf(container);
  if (data.kind === 'str' || data.kind === 'bytes') {
    const part = dataOf(wanted);
    if (part.kind !== data.kind) throw errors.noAnswerInPast(`in is not worked out for this ${part.kind}`);
    return data.value.includes(part.value);
  }
  if (!/^(list|tuple|deque|dict_values|generator)$/.test(typeOf(data) ?? '')) checkHashable(wanted);
  return indexOf('items' in data ? data.items : itemsOf(data), wanted) >= 0;
}

/** Negative, zero or positive; NaN if none of them holds. */
export function orderOf(left: Operand, right: Operand): number {
  const [a, b] = [dataOf(left), dataOf(right)];
  if (isNumber(a) && isNumber(b)) return orderOfNumbers(a, b);
  // UTF-8 sorts by code point, as Python does and UTF-16 does not.
  if ((a.kind === 'str' || a.kind === 'bytes') && b.kind === a.kind)
    return Buffer.compare(Buffer.from(a.value), Buffer.from(b.value));
  if ((a.kind !== 'list' && a.kind !== 'tuple') || b.kind !== a.kind)
    throw errors.noAnswerInPast(`no order is worked out for ${typeOf(a)} and ${typeOf(b)}`);
  const shared = a.items.slice(0, b.items.length);
  const index = shared.findIndex((item, at) => !areEqualItems(item, b.items[at]!));
  return index < 0 ? a.items.length - b.items.length : orderOf(a.items[index]!, b.items[index]!);
}

function orderOfNumbers(a: Data, b: Data): number {
  // JavaScript compares an integer with a float exactly, as Python does.
  if ((isInteger(a) || a.kind === 'float') && (isInteger(b) || b.kind === 'float'))
    return signOf(a.value, b.value);
  const [left, right] = [asDecimal(a), asDecimal(b)];
  if (!left || !right) throw errors.noAnswerInPast('a Decimal is not compared with a float');
  return signOf(...aligned(left, right));
}
