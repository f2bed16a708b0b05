// Keeps text that came from a test literal in the places where VS Code looks for markup.

const zeroWidthSpace = '\u200b';

/** For notifications and input boxes, which render `[label](target)` as a link and have no escape for it. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', `]${zeroWidthSpace}(`);
}

/** For one-line labels, which render `$(name)` as an icon. Control characters show as their symbols. */
export function asLabel(text: string): string {
  return text
    .replace(/\p{Cc}/gu, (character) => {
      const code = character.charCodeAt(0);
      return code < 0x20 ? String.fromCharCode(0x2400 + code) : '\ufffd';
    })
    .replaceAll('$(', `$${zeroWidthSpace}(`);
}
