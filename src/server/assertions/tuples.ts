// Warns of `assert (condition, "message")`.
import type { Node } from '@vscode/tree-sitter-wasm';
import { commaAfter, insert, replace } from '../../python/edits';
import { descendantsOf, isSplat, partsOf, withoutParentheses } from '../../python/nodes';
import type { Edit, PythonSource } from '../../python/source';
import type { Warning } from './warning';

export function tupleWarnings(source: PythonSource): Warning[] {
  return descendantsOf(source.root, 'assert_statement').flatMap((statement) => {
    const [test, message] = partsOf(statement);
    if (!test || statement.hasError) return [];
    const tuple = withoutParentheses(test);
    if (tuple.type !== 'tuple' || partsOf(tuple).every(isSplat)) return [];
    return {
      code: 'assert-tuple',
      node: tuple,
      message: 'This assert cannot fail: it tests a tuple, which is true whatever it holds.',
      fixes: fixesFor(source, test, tuple, message !== undefined),
    };
  });
}

function fixesFor(source: PythonSource, test: Node, tuple: Node, hasMessage: boolean): Warning['fixes'] {
  const items = partsOf(tuple);
  const [first, second] = items;
  const comma = first && commaAfter(first);
  const everyItem = {
    title: 'Assert that every item is true',
    edits: [insert(tuple.startIndex, `${gapBefore(source, tuple)}all(`), insert(tuple.endIndex, ')')],
  };
  if (!first || !comma || items.some(isSplat)) return [everyItem];
  if (!second) return [{ title: 'Remove the comma', edits: [replace(comma, '')] }];
  if (items.length > 2 || hasMessage) return [everyItem];

  const asMessage = {
    title: 'Make the second item the message of the assert',
    edits: split(source, test, [first, second]),
  };
  return descendantsOf(second, 'string')[0]?.startIndex === second.startIndex
    ? [asMessage]
    : [asMessage, everyItem];
}

function split(source: PythonSource, test: Node, items: Node[]): Edit[] {
  const indent = test.parent && source.indentOf(test.parent);
  const parts = items.map((item) => {
    const text = source.textOf(item);
    if (['named_expression', 'yield'].includes(item.type)) return `(${text})`;
    if (!/[\r\n]/.test(text) || ['parenthesized_expression', 'string'].includes(item.type)) return text;
    const inner = source.indentOf(item);
    return inner === undefined
      ? `(${text})`
      : `(${source.lineBreak}${inner}${text}${source.lineBreak}${indent ?? ''})`;
  });
  const comments = descendantsOf(test, 'comment')
    .filter(
      ({ startIndex }) => !items.some((item) => item.startIndex <= startIndex && startIndex < item.endIndex),
    )
    .map(({ text }) => `  ${text.trimEnd()}`);
  return [
    replace(test, gapBefore(source, test) + parts.join(', ')),
    ...(comments.length > 0 ? [insert(source.lineEnd(test.endIndex), comments.join(''))] : []),
  ];
}

/** `assert(` has no space to keep the keyword apart from what replaces the parenthesis. */
function gapBefore(source: PythonSource, node: Node): string {
  return source.text.endsWith('assert', node.startIndex) ? ' ' : '';
}
