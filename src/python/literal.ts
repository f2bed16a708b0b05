const shortEscapes: Record<string, string> = {
  '\\': '\\\\',
  '"': '\\"',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

/** A one-line Python literal for any text. What cannot be seen is escaped, so the source shows all of it. */
export function stringLiteral(text: string, asciiOnly: boolean): string {
  const escaped = asciiOnly ? /["\\]|[^ -~]/gu : /["\\\p{C}\p{Zl}\p{Zp}\uFFFD]/gu;
  return `"${text.replace(escaped, (character) => shortEscapes[character] ?? numericEscape(character))}"`;
}

function numericEscape(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16);
  if (digits.length <= 2) return `\\x${digits.padStart(2, '0')}`;
  return digits.length <= 4 ? `\\u${digits.padStart(4, '0')}` : `\\U${digits.padStart(8, '0')}`;
}
