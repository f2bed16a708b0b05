// Questions about the shape of tree-sitter's Python nodes.
import type { Node } from '@vscode/tree-sitter-wasm';

/** Named children, without comments and line continuations. */
export function partsOf(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter((child): child is Node => child !== null && !child.isExtra) ?? [];
}

export function descendantsOf(node: Node, ...types: string[]): Node[] {
  return node.descendantsOfType(types).filter((found) => found !== null);
}

/** Innermost first. */
export function ancestorsOf(node: Node): Node[] {
  const ancestors = [];
  for (let parent = node.parent; parent; parent = parent.parent) ancestors.push(parent);
  return ancestors;
}

export function withoutParentheses(node: Node): Node {
  const [inner] = node.type === 'parenthesized_expression' ? partsOf(node) : [];
  return inner ? withoutParentheses(inner) : node;
}

/** The grammar counts the comments after a block as part of it. */
export function endOfCode(node: Node): number {
  let last = node.type === 'string' ? null : node.lastChild;
  while (last?.isExtra) last = last.previousSibling;
  return last ? endOfCode(last) : node.endIndex;
}

/** An identifier as Python reads it. */
export function nameOf(node: Node | null | undefined): string {
  return node?.text.normalize('NFKC') ?? '';
}

/** `a.b.c` as its parts; undefined for any other kind of expression. */
export function dottedNameOf(node: Node | null): string[] | undefined {
  if (node?.type === 'identifier') return [nameOf(node)];
  if (node?.type === 'dotted_name') return partsOf(node).map(nameOf);
  if (node?.type !== 'attribute') return undefined;
  const owner = dottedNameOf(node.childForFieldName('object'));
  return owner && [...owner, nameOf(node.childForFieldName('attribute'))];
}

/** The identifiers that read or bind a variable, as opposed to naming an attribute or a keyword. */
export function mentionsOf(root: Node, name: string): Node[] {
  return descendantsOf(root, 'identifier').filter((node) => {
    if (nameOf(node) !== name) return false;
    const { parent } = node;
    if (parent?.type === 'attribute') return !parent.childForFieldName('attribute')?.equals(node);
    return parent?.type !== 'keyword_argument' || !parent.childForFieldName('name')?.equals(node);
  });
}

export function isSequence(node: Node): boolean {
  return node.type === 'list' || node.type === 'tuple';
}

export function isSplat(node: Node): boolean {
  return ['list_splat', 'dictionary_splat', 'parenthesized_list_splat'].includes(node.type);
}

/** What a call calls; any other expression is its own callee, as in a decorator without arguments. */
export function calleeOf(node: Node): Node {
  return (node.type === 'call' ? node.childForFieldName('function') : null) ?? node;
}

export function argumentsOf(call: Node): Node[] {
  const list = call.childForFieldName('arguments');
  if (!list) return [];
  return list.type === 'argument_list' ? partsOf(list) : [list];
}

export function keywordArgument(call: Node, keyword: string): Node | undefined {
  return argumentsOf(call).find(
    (argument) =>
      argument.type === 'keyword_argument' && nameOf(argument.childForFieldName('name')) === keyword,
  );
}

/** The value of a parameter that may be passed by keyword or, if it has a `position`, by position. */
export function argumentValue(call: Node, keyword: string, position?: number): Node | undefined {
  const positional = argumentsOf(call).filter((argument) => argument.type !== 'keyword_argument');
  const value =
    keywordArgument(call, keyword)?.childForFieldName('value') ??
    (position === undefined ? undefined : positional[position]);
  return value && withoutParentheses(value);
}

/** The content of a string literal without escapes or fields; undefined for anything else. */
export function plainStringOf(node: Node): string | undefined {
  const pieces = node.type === 'concatenated_string' ? partsOf(node) : [node];
  if (pieces.some((piece) => piece.type !== 'string' || /[\\{]/.test(piece.text))) return undefined;
  return descendantsOf(node, 'string_content')
    .map((content) => content.text)
    .join('');
}
