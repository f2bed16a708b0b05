export const stringLiteral = /("""|''')(?:\\[^]|[^\\])*?\1|(["'])(?:\\[^]|[^\\\n])*?\2/;
const token = new RegExp(
  String.raw`${stringLiteral.source}|#.*\r?\n?[ \t]*|\\\r?\n|[()[\]{}]|\r?\n[ \t]*`,
  'g',
);

/**
 * Inside brackets Python allows a line to stand left of its block, which the grammar takes for the block's
 * end. This turns the line break before such a line into spaces, so every offset stays.
 */
export function joinOutdentedLines(text: string): string {
  let depth = 0;
  let blockIndent = 0;
  return text.replace(token, (found) => {
    if ('([{'.includes(found)) depth++;
    else if (')]}'.includes(found)) depth = Math.max(0, depth - 1);
    else if (/^[#\r\n]/.test(found)) {
      const indent = found.length - found.lastIndexOf('\n') - 1;
      if (depth === 0) blockIndent = indent;
      else if (indent < blockIndent && !found.startsWith('#')) return ' '.repeat(found.length);
    }
    return found;
  });
}
