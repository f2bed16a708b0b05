// Python's arithmetic, where its result is certain.
import * as errors from '../../protocol/errors';
import { decimalOfInteger, decimalResult, type Decimal } from './decimals';
import { bool, int, type Data } from './operands';

/** The adapter must not hang on `9 ** 9 ** 9` or `[0] * 10 ** 9`. */
const largest = 10_000;

export const isInteger = (data: Data): data is Data & { kind: 'bool' | 'int' } =>
  data.kind === 'int' || data.kind === 'bool';

export const float = (value: number): Data => ({ kind: 'float', value });

export const asDecimal = (data: Data): Decimal | undefined =>
  data.kind === 'Decimal' ? data : isInteger(data) ? decimalOfInteger(data.value) : undefined;

export function asFloat(data: Data): number | undefined {
  if (!isInteger(data)) return data.kind === 'float' ? data.value : undefined;
  if (!Number.isFinite(Number(data.value))) throw errors.wouldRaise('OverflowError');
  return Number(data.value);
}

const unsupported = (operator: string, ...operands: Data[]) =>
  errors.noAnswerInPast(
    `${operator} is not worked out for this ${operands.map(({ kind }) => kind).join(' and ')}`,
  );

function checkSize(size: number): void {
  if (size > largest) throw errors.noAnswerInPast('the result is too large');
}

export function unary(operator: string, data: Data): Data {
  if (isInteger(data))
    return int(operator === '-' ? -data.value : operator === '~' ? ~data.value : data.value);
  if (data.kind === 'float' && operator !== '~') return float(operator === '-' ? -data.value : data.value);
  if (data.kind !== 'Decimal' || operator === '~') throw unsupported(operator, data);
  return binary(operator, { ...data, isNegative: false, digits: 0n }, data);
}

export function binary(operator: string, left: Data, right: Data): Data {
  const result = resultOf(operator, left, right);
  if (!result) throw unsupported(operator, left, right);
  return result;
}

function resultOf(operator: string, left: Data, right: Data): Data | undefined {
  if (isInteger(left) && isInteger(right)) {
    const result = ofIntegers(operator, left.value, right.value);
    const staysBool = left.kind === 'bool' && right.kind === 'bool' && /^[&|^]$/.test(operator);
    return typeof result === 'bigint' ? (staysBool ? bool(result !== 0n) : int(result)) : result;
  }
  if (left.kind === 'Decimal' || right.kind === 'Decimal') {
    const [a, b] = [asDecimal(left), asDecimal(right)];
    const result = a && b && decimalResult(operator, a, b);
    return result && { ...result, kind: 'Decimal' };
  }
  if (left.kind === 'float' || right.kind === 'float') {
    const [a, b] = [asFloat(left), asFloat(right)];
    const result = a === undefined || b === undefined ? undefined : ofFloats(operator, a, b);
    return result === undefined ? undefined : float(result);
  }
  if (operator === '+') return joined(left, right);
  return operator === '*' ? (repeated(left, right) ?? repeated(right, left)) : undefined;
}

function ofIntegers(operator: string, a: bigint, b: bigint): bigint | Data | undefined {
  if (b === 0n && /^(\/|\/\/|%)$/.test(operator)) throw errors.wouldRaise('ZeroDivisionError');
  if (b < 0n && /^(\*\*|<<|>>)$/.test(operator)) return undefined;
  const remainder = () => ((a % b) + b) % b;
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '%':
      return remainder();
    case '//':
      return (a - remainder()) / b;
    case '/':
      // Python rounds the exact quotient, so the operands must not be rounded first.
      return [a, b].every((each) => Number.isSafeInteger(Number(each)))
        ? float(Number(a) / Number(b))
        : undefined;
    case '**':
      checkSize(a.toString(2).length * Number(b));
      return a ** b;
    case '<<':
      checkSize(Number(b));
      return a << b;
    case '>>':
      return a >> b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    default:
      return undefined;
  }
}

function ofFloats(operator: string, a: number, b: number): number | undefined {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  // The last digit of a power depends on the platform's library, unless the power is exact.
  if (operator === '**') {
    const isExact = Number.isInteger(a) && Number.isInteger(b) && b >= 0 && Number.isSafeInteger(a ** b);
    return isExact && a !== 0 ? Number(BigInt(a) ** BigInt(b)) : undefined;
  }
  if (!/^(\/|\/\/|%)$/.test(operator)) return undefined;
  if (b === 0) throw errors.wouldRaise('ZeroDivisionError');
  if (operator === '/') return a / b;
  if (!Number.isFinite(a) || !Number.isFinite(b)) return undefined;
  const isAcrossZero = a % b !== 0 && b < 0 !== a % b < 0;
  if (operator === '%') return isAcrossZero ? (a % b) + b : a % b || (b < 0 ? -0 : 0);
  const quotient = (a - (a % b)) / b - Number(isAcrossZero);
  if (quotient === 0) return a / b < 0 || Object.is(a / b, -0) ? -0 : 0;
  return Math.floor(quotient) + Number(quotient - Math.floor(quotient) > 0.5);
}

function joined(left: Data, right: Data): Data | undefined {
  if ((left.kind === 'str' || left.kind === 'bytes') && right.kind === left.kind)
    return { kind: left.kind, value: left.value + right.value };
  if ((left.kind === 'list' || left.kind === 'tuple') && right.kind === left.kind)
    return { kind: left.kind, items: [...left.items, ...right.items] };
  return undefined;
}

function repeated(sequence: Data, times: Data): Data | undefined {
  if (!isInteger(times)) return undefined;
  checkSize(Math.abs(Number(times.value)));
  const count = Math.max(0, Number(times.value));
  if (sequence.kind === 'str' || sequence.kind === 'bytes') {
    checkSize(sequence.value.length * count);
    return { kind: sequence.kind, value: sequence.value.repeat(count) };
  }
  if (sequence.kind !== 'list' && sequence.kind !== 'tuple') return undefined;
  checkSize(sequence.items.length * count);
  return { kind: sequence.kind, items: Array.from({ length: count }, () => sequence.items).flat() };
}
