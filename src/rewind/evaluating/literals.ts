// Reads and writes Python's literals of strings and floats.

const escapes: Record<string, string> = {
  ...{ '\n': '', '\\': '\\', "'": "'", '"': '"' },
  ...{ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' },
};
const shortEscapes: Record<string, string> = {
  '\\': '\\\\',
  "'": "\\'",
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};
const anEscape = /\\([0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs;

/**
 * Undefined for an f-string, for a text that was cut, and for what a string of JavaScript cannot hold: two
 * surrogates would become one character. Bytes are held one to a character.
 */
export function stringOf(literal: string): { kind: 'str' | 'bytes'; value: string } | undefined {
  const [, prefix = '', , body] = /^(u|r|b|br|rb|)('''|"""|'|")(.*)\2$/is.exec(literal) ?? [];
  const kind = /b/i.test(prefix) ? 'bytes' : 'str';
  if (body === undefined || (kind === 'bytes' && /\P{ASCII}/u.test(body))) return undefined;
  if (/r/i.test(prefix)) return { kind, value: body };
  let isReadable = true as boolean;
  const value = body.replace(anEscape, (whole, code: string) => {
    if (kind === 'bytes' && /^[uUN]/.test(code)) return whole;
    if (!/^[0-7xuUN]/.test(code)) return escapes[code] ?? whole;
    const point = /^\d/.test(code) ? parseInt(code, 8) : parseInt(code.slice(1), 16);
    isReadable &&= point <= (kind === 'bytes' ? 0xff : 0x10ffff) && (point < 0xd800 || point > 0xdfff);
    return isReadable ? String.fromCodePoint(point) : '';
  });
  return isReadable ? { kind, value } : undefined;
}

export function stringText(kind: 'str' | 'bytes', value: string): string {
  const quote = value.includes("'") && !value.includes('"') ? '"' : "'";
  const special = kind === 'bytes' ? /['\\]|[^ -~]/gu : /['\\\p{C}]|(?! )\p{Z}/gu;
  const body = value.replace(special, (character) => {
    if (character === "'" && quote === '"') return character;
    const digits = character.codePointAt(0)!.toString(16);
    const [letter, width] = digits.length <= 2 ? ['x', 2] : digits.length <= 4 ? ['u', 4] : ['U', 8];
    return shortEscapes[character] ?? `\\${letter}${digits.padStart(width, '0')}`;
  });
  return `${kind === 'bytes' ? 'b' : ''}${quote}${body}${quote}`;
}

export const floatOf = (text: string) => Number(text.replaceAll('_', '').replace('inf', 'Infinity'));

/** Both languages write the shortest digits that read back. They differ in where the exponent begins. */
export function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (Object.is(value, -0)) return '-0.0';
  const exponent = Number(value.toExponential().split('e')[1]);
  if (exponent < -4 || exponent >= 16) return value.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}
