// Finite values of `decimal.Decimal`, and those results that need no rounding.

export interface Decimal {
  isNegative: boolean;
  digits: bigint;
  exponent: number;
}

/** The precision of the default context. */
const mostDigits = 28;
const largestExponent = 1000;

export function decimalOf(text: string): Decimal | undefined {
  const [, sign, whole = '', fraction = '', power = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  const exponent = Number(power) - fraction.length;
  if (whole + fraction === '' || Math.abs(exponent) > largestExponent) return undefined;
  return { isNegative: sign === '-', digits: BigInt(whole + fraction), exponent };
}

export function decimalText({ isNegative, digits, exponent }: Decimal): string {
  const [sign, text] = [isNegative ? '-' : '', String(digits)];
  const power = exponent + text.length - 1;
  if (exponent > 0 || power < -6)
    return `${sign}${text.replace(/^.(?=.)/, '$&.')}E${power < 0 ? '' : '+'}${power}`;
  const padded = text.padStart(1 - exponent, '0');
  return sign + (exponent === 0 ? text : `${padded.slice(0, exponent)}.${padded.slice(exponent)}`);
}

export const decimalOfInteger = (value: bigint, exponent = 0): Decimal => ({
  isNegative: value < 0n,
  digits: value < 0n ? -value : value,
  exponent,
});

/** Both as integers, in units of the smaller exponent. */
export function aligned(a: Decimal, b: Decimal): [bigint, bigint] {
  const scaled = ({ isNegative, digits, exponent }: Decimal) =>
    (isNegative ? -digits : digits) * 10n ** BigInt(exponent - Math.min(a.exponent, b.exponent));
  return [scaled(a), scaled(b)];
}

/** Undefined where the context would round the result, and for the other operators. */
export function decimalResult(operator: string, a: Decimal, b: Decimal): Decimal | undefined {
  const result =
    operator === '+' || operator === '-'
      ? sum(a, { ...b, isNegative: b.isNegative !== (operator === '-') })
      : operator === '*'
        ? {
            isNegative: a.isNegative !== b.isNegative,
            digits: a.digits * b.digits,
            exponent: a.exponent + b.exponent,
          }
        : operator === '/'
          ? quotient(a, b)
          : undefined;
  const fits = result && String(result.digits).length <= mostDigits;
  return fits && Math.abs(result.exponent) <= largestExponent ? result : undefined;
}

function sum(a: Decimal, b: Decimal): Decimal {
  const [left, right] = aligned(a, b);
  const result = decimalOfInteger(left + right, Math.min(a.exponent, b.exponent));
  return { ...result, isNegative: result.isNegative || (a.isNegative && b.isNegative) };
}

function quotient(a: Decimal, b: Decimal): Decimal | undefined {
  for (let shift = 0; b.digits !== 0n && shift <= mostDigits; shift++) {
    const scaled = a.digits * 10n ** BigInt(shift);
    if (scaled % b.digits !== 0n) continue;
    const exponent = a.exponent - b.exponent - shift;
    return { isNegative: a.isNegative !== b.isNegative, digits: scaled / b.digits, exponent };
  }
  return undefined;
}
