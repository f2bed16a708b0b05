// Small changes to source that leave the layout and the comments around them alone.
import type { Node } from '@vscode/tree-sitter-wasm';
import { partsOf } from './nodes';
import type { Edit, PythonSource } from './source';

export function insert(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

export function replace(node: Node, text: string): Edit {
  return { start: node.startIndex, end: node.endIndex, text };
}

export function remove(start: number, end: number): Edit {
  return { start, end, text: '' };
}

export function commaAfter(item: Node): Node | undefined {
  let next = item.nextSibling;
  while (next?.isExtra) next = next.nextSibling;
  return next?.type === ',' ? next : undefined;
}

/** Adds a last item to a list, a tuple or an argument list. */
export function appendItem(source: PythonSource, container: Node, text: string): Edit {
  const last = partsOf(container).at(-1);
  if (!last) return insert(container.startIndex + 1, container.type === 'tuple' ? `${text},` : text);
  const comma = commaAfter(last);
  const indent = source.indentOf(last);
  const onePerLine = comma && indent !== undefined && source.lineEnd(comma.endIndex) < container.endIndex;
  return onePerLine
    ? insert(source.lineEnd(comma.endIndex), `${source.lineBreak}${indent}${text},`)
    : insert(last.endIndex, `, ${text}`);
}

/** Takes an item and its comma out of a list, a tuple or an argument list. */
export function removeItem(source: PythonSource, item: Node): Edit[] {
  const comma = commaAfter(item);
  const end = (comma ?? item).endIndex;
  const rest = source.text.slice(end, source.lineEnd(end));
  if (source.indentOf(item) !== undefined && /^\s*(#|$)/.test(rest)) return [removeLines(source, item, end)];

  const items = partsOf(item.parent);
  const previous = items[items.findIndex((other) => other.equals(item)) - 1];
  if (previous && /^\s*,\s*$/.test(source.text.slice(previous.endIndex, item.startIndex))) {
    return [remove(previous.endIndex, item.endIndex)];
  }
  return [remove(item.startIndex, end + rest.length - rest.trimStart().length)];
}

/** Removes the lines from a node that starts one, up to and with the line of `end`. */
export function removeLines(source: PythonSource, node: Node, end = node.endIndex): Edit {
  const lineEnd = source.lineEnd(end);
  const nextLine = Math.min(lineEnd + (source.text.startsWith('\r\n', lineEnd) ? 2 : 1), source.text.length);
  return remove(node.startIndex - (source.indentOf(node)?.length ?? 0), nextLine);
}
