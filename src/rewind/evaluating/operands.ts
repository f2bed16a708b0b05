// What an expression works on in the past: recorded values, and plain data that is exactly one of Python's own types.
import * as errors from '../../protocol/errors';
import { textOf } from '../notation';
import { Value } from '../values';
import { decimalOf, decimalText, type Decimal } from './decimals';
import { floatOf, floatText, stringOf, stringText } from './literals';

export type Data =
  | { kind: 'NoneType' }
  | { kind: 'bool' | 'int'; value: bigint }
  | { kind: 'float'; value: number }
  | ({ kind: 'Decimal' } & Decimal)
  | { kind: 'str' | 'bytes'; value: string }
  | { kind: 'list' | 'tuple' | 'set' | 'frozenset'; items: Operand[]; isUnordered?: true }
  /** It can only be iterated: `dict_values`, a generator and the like. */
  | { kind: 'iterable'; name: string; items: Operand[] }
  | { kind: 'dict'; items: Operand[]; values: Operand[] };

export type Operand = Value | Data;

export const none: Data = { kind: 'NoneType' };
export const bool = (value: boolean): Data => ({ kind: 'bool', value: BigInt(value) });
export const int = (value: bigint | number): Data => ({ kind: 'int', value: BigInt(value) });

const containers =
  /^(builtins\.(list|tuple|set|frozenset|dict)|collections\.(deque|OrderedDict|defaultdict))$/;

/** Whether its length and its items are those that were recorded. A subclass can answer otherwise. */
export const isPlainContainer = (value: Value) => containers.test(value.exactType ?? '');

export const typeOf = (operand: Operand) =>
  operand instanceof Value ? operand.type : operand.kind === 'iterable' ? operand.name : operand.kind;

/** The recorded keys and values of a dict, of any class. */
export function entriesOf(value: Value): { items: Value[]; values: Value[] } {
  const items: Value[] = [];
  const values = value.items((key) => String(items.push(key))).map((member) => member.value);
  return { items, values };
}

/** Undefined unless the value is whole, and of a class whose behaviour is known. */
export function asData(operand: Operand): Data | undefined {
  if (!(operand instanceof Value)) return operand;
  const { exactType = '', label = '' } = operand;
  if (!operand.isKnown) return undefined;
  const kind = exactType.split('.')[1] ?? '';
  if (isPlainContainer(operand)) return containerOf(operand, kind);
  switch (exactType) {
    case 'builtins.NoneType':
      return none;
    case 'builtins.bool':
      return bool(label === 'True');
    case 'builtins.int':
      return /^-?\d+$/.test(label) ? int(BigInt(label)) : undefined;
    case 'builtins.float':
      return { kind: 'float', value: floatOf(label) };
    case 'builtins.str':
    case 'builtins.bytes':
      return stringOf(label);
    case 'decimal.Decimal': {
      const decimal = decimalOf(label.slice("Decimal('".length, -2));
      return decimal && { kind: 'Decimal', ...decimal };
    }
    default:
      return undefined;
  }
}

function containerOf(value: Value, kind: string): Data | undefined {
  const { items, values } = entriesOf(value);
  if (values.length < value.size) return undefined;
  if (kind === 'dict') return { kind, items, values };
  if (kind === 'list' || kind === 'tuple' || kind === 'set' || kind === 'frozenset')
    return { kind, items: values };
  return { kind: 'iterable', name: kind, items: kind === 'deque' ? values : items };
}

export function dataOf(operand: Operand): Data {
  const data = asData(operand);
  if (data) return data;
  const { isKnown, exactType = '', type = 'object' } = operand as Value;
  if (!isKnown) throw errors.noAnswerInPast('one of its values was not recorded at this moment');
  const isCut = containers.test(exactType) || /^builtins\.(str|bytes|int)$/.test(exactType);
  throw errors.noAnswerInPast(
    isCut ? `only a part of this ${type} was recorded` : `it depends on the code of ${type}`,
  );
}

/** What a loop over it gives. */
export function itemsOf(operand: Operand): Operand[] {
  const data = dataOf(operand);
  if ('isUnordered' in data && data.items.length > 1)
    throw errors.noAnswerInPast('the order of a new set is not known');
  if ('items' in data) return data.items;
  if (data.kind === 'str') return Array.from(data.value, (value) => ({ kind: 'str', value }));
  if (data.kind === 'bytes') return Array.from(data.value, (byte) => int(byte.charCodeAt(0)));
  throw errors.wouldRaise('TypeError');
}

export function lengthOf(operand: Operand): number {
  if (operand instanceof Value && operand.isKnown && isPlainContainer(operand)) return operand.size;
  if (typeOf(operand) === 'generator') throw errors.wouldRaise('TypeError');
  const data = dataOf(operand);
  return ('items' in data ? data.items : itemsOf(data)).length;
}

/** Whether its class leaves these methods to `object`. */
export const inherits = (value: Value, ...methods: string[]) =>
  value.isKnown &&
  (value.exactType === 'enum' ||
    (value.content?.type.form === 'object' && !methods.some((name) => value.overrides.includes(name))));

export function truthOf(operand: Operand): boolean {
  if (operand instanceof Value) {
    if (inherits(operand, '__bool__', '__len__')) return true;
    if (operand.isKnown && isPlainContainer(operand)) return operand.size > 0;
  }
  const data = dataOf(operand);
  if (data.kind === 'NoneType') return false;
  if (data.kind === 'Decimal') return data.digits !== 0n;
  if ('items' in data) return data.items.length > 0 || typeOf(data) === 'generator';
  return typeof data.value === 'number' ? data.value !== 0 : Boolean(data.value);
}

/** As `repr` writes it, in about `room` characters. */
export function textOfOperand(operand: Operand, room: number): string {
  if (operand instanceof Value) return textOf(operand, room);
  const text = wholeText(operand, room);
  return text.length > room ? `${text.slice(0, room).replace(/\p{Cs}$/u, '')}…` : text;
}

function wholeText(data: Data, room: number): string {
  if (!('items' in data)) return scalarText(data);
  const texts = data.items.map((item, index) =>
    [item, ...(data.kind === 'dict' ? [data.values[index]!] : [])]
      .map((each) => textOfOperand(each, room))
      .join(': '),
  );
  const listed = texts.join(', ');
  if (data.kind === 'list') return `[${listed}]`;
  if (data.kind === 'tuple') return `(${listed}${texts.length === 1 ? ',' : ''})`;
  if (data.kind === 'iterable') return `${data.name}([${listed}])`;
  return `{${listed}}`;
}

function scalarText(data: Exclude<Data, { items: unknown }>): string {
  switch (data.kind) {
    case 'NoneType':
      return 'None';
    case 'bool':
      return data.value ? 'True' : 'False';
    case 'int':
      return String(data.value);
    case 'float':
      return floatText(data.value);
    case 'Decimal':
      return `Decimal('${decimalText(data)}')`;
    default:
      return stringText(data.kind, data.value);
  }
}
