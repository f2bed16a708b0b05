const keywords = new Set(
  (
    'False None True and as assert async await break class continue def del elif else except finally for ' +
    'from global if import in is lambda nonlocal not or pass raise return try while with yield'
  ).split(' '),
);

export function isIdentifier(text: string): boolean {
  return /^[_\p{XID_Start}]\p{XID_Continue}*$/u.test(text) && !keywords.has(text);
}
