// Checks a breakpoint's condition as it is typed. The grammar accepts more than Python does, so there are
// further rules.
import type { Node } from '@vscode/tree-sitter-wasm';
import { isIdentifier } from '../python/keywords';
import { ancestorsOf, descendantsOf, partsOf } from '../python/nodes';
import type { PythonParser } from '../python/parser';

const invalid = 'This is not a valid Python expression.';
const bracketed =
  /^(parenthesized_expression|tuple|list|set|dictionary|argument_list|subscript|interpolation|generator_expression|\w+_comprehension)$/;

/** What is wrong with a condition, or null if it is exactly one expression. */
export function checkCondition(parser: PythonParser, condition: string): string | null {
  const { root } = parser.parse(condition.trim());
  const [statement, another] = partsOf(root);
  if (!statement) return 'Enter a Python expression, such as: total > 100';
  if (root.hasError) return hintFor(condition);
  if (another || root.children.some((child) => child?.type === ';')) return 'Enter one expression only.';
  if (descendantsOf(root, 'assignment').length > 0) return 'A condition cannot assign. To compare, use ==.';
  if (statement.type !== 'expression_statement' || descendantsOf(root, 'augmented_assignment').length > 0) {
    return 'A condition is an expression, not a statement.';
  }
  if (descendantsOf(root, 'await', 'yield').length > 0) return 'A condition cannot use await or yield.';
  if (descendantsOf(root, 'named_expression').some((node) => !isBracketed(node))) {
    return 'Put parentheses around the := expression.';
  }
  if (descendantsOf(root, '<>').length > 0) return 'Write != instead of <>.';
  if (breaksLine(statement)) return 'Put parentheses around a condition of several lines.';
  return isOnlyTolerated(statement) ? invalid : null;
}

function hintFor(condition: string): string {
  if (/&&|\|\||!(?!=)/.test(condition)) return `${invalid} Write and, or, not instead of &&, ||, !.`;
  return invalid;
}

function isBracketed(node: Node): boolean {
  return ancestorsOf(node).some(({ type }) => bracketed.test(type));
}

function breaksLine(node: Node): boolean {
  if (node.type === 'string' || bracketed.test(node.type)) return false;
  const children = node.children.filter((child) => child !== null);
  return children.some(
    (child, index) =>
      child.startPosition.row > (children[index - 1]?.endPosition.row ?? Infinity) || breaksLine(child),
  );
}

/** Python 2's syntax, and constructs out of their place. */
function isOnlyTolerated(statement: Node): boolean {
  const any = (type: string, test: (node: Node) => boolean) => descendantsOf(statement, type).some(test);
  return (
    any('as_pattern', () => true) ||
    any('identifier', ({ text }) => !isIdentifier(text)) ||
    any('string_start', ({ text }) => !/^([rR]?[bBfFtT]?|[bBfFtT][rR]|[uU])["']/.test(text)) ||
    any('integer', ({ text }) => /^0[\d_]*[1-9][\d_]*$|[lL_]$/.test(text)) ||
    any('list_splat', isMisplacedSplat) ||
    any('argument_list', hasMisplacedArgument)
  );
}

function isMisplacedSplat(splat: Node): boolean {
  const inParentheses = ['tuple', 'parenthesized_expression'].includes(splat.parent?.type ?? '');
  return (
    !isBracketed(splat) || (inParentheses && !splat.parent?.children.some((child) => child?.type === ','))
  );
}

function hasMisplacedArgument(list: Node): boolean {
  const symbols: Record<string, string> = { keyword_argument: '=', list_splat: '*', dictionary_splat: '{' };
  const order = partsOf(list).map(({ type }) => symbols[type] ?? 'a');
  return /=.*a|\{.*[a*]/.test(order.join(''));
}
