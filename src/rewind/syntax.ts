// The grammar that recordings are read with, and questions about its nodes.
import * as errors from '../protocol/errors';
import type { Grammar, Syntax } from '../python/syntax';

export type { Statement, Syntax } from '../python/syntax';

let loaded: Grammar | undefined;

export function useGrammar(grammar: Grammar): void {
  loaded = grammar;
}

export const hasGrammar = () => loaded !== undefined;

export function grammar(): Grammar {
  if (!loaded) throw errors.grammarNotLoaded();
  return loaded;
}

export const fieldOf = (node: Syntax, field: string) => node.parts.find((part) => part.field === field);

/** An identifier as Python reads it. */
export const nameOf = (node: Syntax | undefined) => node?.text.normalize('NFKC') ?? '';

export function withoutParentheses(node: Syntax): Syntax {
  return node.type === 'parenthesized_expression' && node.parts[0] ? withoutParentheses(node.parts[0]) : node;
}

/** The node and all below it, in the order of the source. */
export function nodesOf(node: Syntax): Syntax[] {
  return [node, ...node.parts.flatMap(nodesOf)];
}

export function argumentsOf(call: Syntax): Syntax[] {
  const list = fieldOf(call, 'arguments');
  return list?.type === 'argument_list' ? list.parts : list ? [list] : [];
}
