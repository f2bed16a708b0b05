// The built-in functions and methods that have an answer in the past.
import * as errors from '../../protocol/errors';
import { Value } from '../values';
import { asFloat, binary, float, isInteger, unary } from './arithmetic';
import { checkHashable, indexOf, orderOf } from './comparing';
import { bool, dataOf, entriesOf, int, itemsOf, lengthOf, none, truthOf } from './operands';
import type { Data, Operand } from './operands';

export interface Given {
  positional: Operand[];
  reverse?: Operand;
  default?: Operand;
  key?: (item: Operand) => Operand;
  /** Such as 12 for Python 3.12. */
  pythonMinor: number;
}

const wrongArguments = () => errors.noAnswerInPast('the function is not worked out for these arguments');

/** Returns the positional arguments, if there are that many and no other keywords. */
function taken(given: Given, counts: number[], ...keywords: string[]): [Operand, ...Operand[]] {
  const others = (['reverse', 'default', 'key'] as const).filter((name) => !keywords.includes(name));
  if (!counts.includes(given.positional.length) || others.some((name) => given[name])) throw wrongArguments();
  return given.positional as [Operand];
}

const ofOne = (work: (operand: Operand) => Operand) => (given: Given) => work(taken(given, [1])[0]);

/** With a nan, the result would depend on the order in which Python compares. */
function strictOrder(a: Operand, b: Operand): number {
  const order = orderOf(a, b);
  if (Number.isNaN(order)) throw errors.noAnswerInPast('nan has no order');
  return order;
}

const keyed = (items: Operand[], { key }: Given) => items.map((item) => ({ item, key: key?.(item) ?? item }));

const extreme = (direction: number) => (given: Given) => {
  const { length } = given.positional;
  const [first] = taken(given, [Math.max(length, 1)], 'key', length === 1 ? 'default' : '');
  const [best, ...rest] = keyed(length === 1 ? itemsOf(first) : given.positional, given);
  if (best) return rest.reduce((a, b) => (direction * strictOrder(b.key, a.key) > 0 ? b : a), best).item;
  if (!given.default) throw errors.wouldRaise('ValueError');
  return given.default;
};

function sorted(given: Given): Operand {
  const all = keyed(itemsOf(taken(given, [1], 'key', 'reverse')[0]), given);
  if (given.reverse && !isInteger(dataOf(given.reverse))) throw wrongArguments();
  const direction = given.reverse && truthOf(given.reverse) ? -1 : 1;
  return {
    kind: 'list',
    items: all.sort((a, b) => direction * strictOrder(a.key, b.key)).map(({ item }) => item),
  };
}

function sum(given: Given): Operand {
  const [iterable, start = int(0)] = taken(given, [1, 2]);
  const terms = [start, ...itemsOf(iterable)].map(dataOf);
  if (/^(str|bytes)$/.test(terms[0]!.kind)) throw errors.wouldRaise('TypeError');
  const plain = terms.reduce((total, term) => binary('+', total, term));
  const firstFloat = terms.findIndex(({ kind }) => kind === 'float');
  if (plain.kind !== 'float' || given.pythonMinor < 12) return plain;
  // From 3.12 on, Python keeps the error of each addition. How it treats integers among floats varies.
  const head = terms.slice(0, firstFloat + 1).reduce((total, term) => binary('+', total, term));
  const rest = terms.slice(firstFloat + 1);
  const isUsual = terms.every(
    (term) => term.kind === 'float' || (term.kind === 'int' && isSmall(term.value)),
  );
  const results = [true, false].map((ofIntegers) => compensatedSum(asFloat(head)!, rest, ofIntegers));
  if (results.every((each) => Object.is(each, isUsual ? results[0] : plain.value))) return float(results[0]!);
  throw errors.noAnswerInPast('the last digit of this sum depends on the release of Python');
}

const isSmall = (value: bigint) => BigInt.asIntN(24, value) === value;

function compensatedSum(start: number, terms: Data[], ofIntegers: boolean): number {
  let [total, error] = [start, 0];
  for (const term of terms) {
    const value = asFloat(term)!;
    const next = total + value;
    if (ofIntegers || term.kind === 'float')
      error += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return error !== 0 && Number.isFinite(error) ? total + error : total;
}

function abs(operand: Operand): Operand {
  const data = dataOf(operand);
  if (data.kind === 'float') return float(Math.abs(data.value));
  return unary(orderOf(data, int(0)) < 0 ? '-' : '+', data);
}

export const builtins = new Map<string, (given: Given) => Operand>([
  ['len', ofOne((operand) => int(lengthOf(operand)))],
  ['abs', ofOne(abs)],
  ['min', extreme(-1)],
  ['max', extreme(1)],
  ['sorted', sorted],
  ['sum', sum],
]);

function dictOf(owner: Operand): { items: Operand[]; values: Operand[] } {
  const data = dataOf(owner);
  if (data.kind === 'dict') return data;
  if (owner instanceof Value && owner.content?.type.form === 'dict') return entriesOf(owner);
  throw errors.cannotRunInPast();
}

const view =
  (name: string, pick: (key: Operand, value: Operand) => Operand) => (owner: Operand, given: Given) => {
    taken(given, [0]);
    const { items, values } = dictOf(owner);
    return {
      kind: 'iterable',
      name,
      items: items.map((key, index) => pick(key, values[index]!)),
    } satisfies Data;
  };

const affix = (method: 'startsWith' | 'endsWith') => (owner: Operand, given: Given) => {
  const [text, part] = [dataOf(owner), dataOf(taken(given, [1])[0])];
  if ((text.kind !== 'str' && text.kind !== 'bytes') || part.kind !== text.kind) throw wrongArguments();
  return bool(text.value[method](part.value));
};

function get(owner: Operand, given: Given): Operand {
  const [key, otherwise = none] = taken(given, [1, 2]);
  const { items, values } = dictOf(owner);
  checkHashable(key);
  return values[indexOf(items, key)] ?? otherwise;
}

export const methods = new Map<string, (owner: Operand, given: Given) => Operand>([
  ['keys', view('dict_keys', (key) => key)],
  ['values', view('dict_values', (_, value) => value)],
  ['items', view('dict_items', (key, value) => ({ kind: 'tuple', items: [key, value] }))],
  ['get', get],
  ['startswith', affix('startsWith')],
  ['endswith', affix('endsWith')],
]);
