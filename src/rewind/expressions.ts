// Expressions in the past, where nothing can run: paths to recorded values, and what can be worked out from them.
import * as errors from '../protocol/errors';
import { Evaluator } from './evaluating/evaluator';
import { attributeOf, itemOf, variableOf, type Found, type View } from './evaluating/members';
import { truthOf, type Operand } from './evaluating/operands';
import { grammar, nameOf, nodesOf, withoutParentheses, type Syntax } from './syntax';

export { attempt, type Found, type View } from './evaluating/members';

export function parse(expression: string): Syntax {
  const node = grammar().expression(expression);
  if (!node) throw errors.notAnExpression();
  return node;
}

const literals = /^(none|true|false|integer|float|string(_\w+)?|escape_sequence|tuple|unary_operator)$/;

export function isLiteral(text: string): boolean {
  const node = grammar().expression(text);
  return node !== undefined && nodesOf(node).every(({ type }) => literals.test(type));
}

/** Follows names, attributes and indexes through what is stored, as the Variables view does. */
export function lookUp(view: View, path: string | Syntax): Found {
  const node = withoutParentheses(typeof path === 'string' ? parse(path) : path);
  if (node.type === 'identifier') {
    const found = variableOf(view, nameOf(node));
    if (!found) throw errors.nameNotRecorded(nameOf(node));
    return found;
  }
  if (!isPath(node)) throw errors.notAVariable(node.text);
  const [object, member] = node.parts as [Syntax, Syntax];
  const { value } = lookUp(view, object);
  if (node.type === 'attribute') return attributeOf(value, nameOf(member), object.text);
  return itemOf(value, new Evaluator(view).keyOf(node), object.text, member.text);
}

export function isPath(syntax: Syntax): boolean {
  const { type, parts } = withoutParentheses(syntax);
  if (type !== 'attribute' && type !== 'subscript') return type === 'identifier';
  return isPath(parts[0]!) && parts.every((each) => each.type !== 'slice');
}

export function evaluate(view: View, node: Syntax): Operand {
  const isOfText = () => node.type === 'subscript' && lookUp(view, node.parts[0]!).value.label !== undefined;
  return isPath(node) && !isOfText() ? lookUp(view, node).value : new Evaluator(view).evaluate(node);
}

export const holds = (view: View, condition: Syntax) => truthOf(new Evaluator(view).evaluate(condition));
