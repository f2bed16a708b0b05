// The values of an expression's literals, and of its indexes into what it has worked out.
import * as errors from '../../protocol/errors';
import type { Syntax } from '../syntax';
import { binary, float, isInteger } from './arithmetic';
import { checkHashable, indexOf } from './comparing';
import { floatOf, stringOf } from './literals';
import { bool, dataOf, int, itemsOf, none, type Data, type Operand } from './operands';

/** Undefined for any other node, and for a literal that is not worked out, such as an f-string. */
export function constantOf({ type, text, parts }: Syntax): Data | undefined {
  switch (type) {
    case 'none':
      return none;
    case 'true':
    case 'false':
      return bool(type === 'true');
    case 'integer': {
      // The grammar also takes Python 2's `017` and `1L`.
      const digits = text.replaceAll('_', '');
      return /^(0+|[1-9]\d*|0[box][\da-f]+)$/i.test(digits) ? int(BigInt(digits)) : undefined;
    }
    case 'float':
      return /j$/i.test(text) ? undefined : float(floatOf(text));
    case 'string':
      return stringOf(text);
    case 'concatenated_string':
      return parts.map(constantOf).reduce((a, b) => a && b && binary('+', a, b));
    default:
      return undefined;
  }
}

function positionOf(operand: Operand): number {
  const data = dataOf(operand);
  if (!isInteger(data)) throw errors.wouldRaise('TypeError');
  return Number(data.value);
}

export function itemAt(data: Data, key: Operand): Operand {
  if (data.kind === 'dict') checkHashable(key);
  else if (!/^(list|tuple|str|bytes)$/.test(data.kind)) throw errors.cannotRunInPast();
  const item =
    data.kind === 'dict' ? data.values[indexOf(data.items, key)] : itemsOf(data).at(positionOf(key));
  if (!item) throw errors.wouldRaise(data.kind === 'dict' ? 'KeyError' : 'IndexError');
  return item;
}

export function sliceOf(data: Data, bounds: (Operand | undefined)[]): Data {
  const [start, stop, step = 1] = bounds.map((each) =>
    each && dataOf(each).kind !== 'NoneType' ? positionOf(each) : undefined,
  );
  if (step === 0) throw errors.wouldRaise('ValueError');
  const cut = <T>(all: T[]) => {
    const mirrored = (bound?: number) => (bound === undefined ? undefined : -1 - bound);
    const part = step > 0 ? all.slice(start, stop) : all.toReversed().slice(mirrored(start), mirrored(stop));
    return part.filter((_, index) => index % step === 0);
  };
  if (data.kind === 'list' || data.kind === 'tuple') return { kind: data.kind, items: cut(data.items) };
  if (data.kind !== 'str' && data.kind !== 'bytes') throw errors.cannotRunInPast();
  return { kind: data.kind, value: cut(Array.from(data.value)).join('') };
}
