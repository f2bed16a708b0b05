// Splits a line that is too long at the brackets around one expression, as Black and Ruff do.
import type { Node } from '@vscode/tree-sitter-wasm';
import { commaAfter, replace } from './edits';
import { ancestorsOf, descendantsOf, isSequence, partsOf } from './nodes';
import type { Edit, PythonSource } from './source';

/** `innermost` is the last pair of brackets that may be opened. Returns undefined if its line fits. */
export function splitLine(source: PythonSource, innermost: Node, limit: number): Edit | undefined {
  const { text, lineBreak } = source;
  const [start, end] = [source.lineStart(innermost.startIndex), source.lineEnd(innermost.startIndex)];
  if (widthOf(text.slice(start, end)) <= limit) return undefined;

  const isOnLine = ({ startIndex, endIndex }: Node) => start <= startIndex && endIndex <= end;
  // Outermost first. The first may have been opened already, with all of its items on this line.
  const brackets = [innermost, ...ancestorsOf(innermost)]
    .filter((node) => node.type === 'argument_list' || isSequence(node))
    .filter((node) => partsOf(node).every(isOnLine) && descendantsOf(node, 'comment').length === 0)
    .reverse();
  const step = indentStepOf(source);

  const open = (depth: number, indent: string): string => {
    const node = brackets[depth] ?? innermost;
    const inner = brackets[depth + 1];
    const items = partsOf(node);
    const margin = indent + step;
    const last = items.at(-1);
    const hasTrailingComma = last !== undefined && commaAfter(last) !== undefined;
    const together = margin + items.map((item) => source.textOf(item)).join(', ');
    const staysTogether = node.type === 'argument_list' && !hasTrailingComma && widthOf(together) <= limit;
    const comma = hasTrailingComma || items.length > 1 || isSequence(node) ? ',' : '';
    const lines = items.map((item) => {
      const whole = margin + source.textOf(item) + comma;
      const holdsInner = inner && item.startIndex <= inner.startIndex && inner.endIndex <= item.endIndex;
      if (!holdsInner || widthOf(whole) <= limit) return whole;
      const [before, after] = [
        text.slice(item.startIndex, inner.startIndex),
        text.slice(inner.endIndex, item.endIndex),
      ];
      return margin + before + open(depth + 1, margin) + after + comma;
    });
    const closing = indent + text.charAt(node.endIndex - 1);
    return [text.charAt(node.startIndex), ...(staysTogether ? [together] : lines), closing].join(lineBreak);
  };

  const [outermost] = brackets;
  if (!outermost) return undefined;
  const [, indent = ''] =
    /^(?:[ \t]*\f)*([ \t]*)/.exec(text.slice(source.lineStart(outermost.startIndex))) ?? [];
  return replace(outermost, open(0, indent));
}

function widthOf(line: string): number {
  return Array.from(line.replaceAll('\t', '    ')).length;
}

function indentStepOf(source: PythonSource): string {
  const indents = descendantsOf(source.root, 'block').map((block) => source.indentOf(block));
  return indents.find(Boolean) ?? '    ';
}
