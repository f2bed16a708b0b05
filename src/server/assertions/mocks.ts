// Warns of checks on a mock that check nothing. A mock answers any name with another mock, which is true.
import type { Node } from '@vscode/tree-sitter-wasm';
import { insert } from '../../python/edits';
import { ancestorsOf, argumentsOf, calleeOf, descendantsOf, nameOf, partsOf } from '../../python/nodes';
import type { Edit, PythonSource } from '../../python/source';
import { isExpectedToRaise } from './find';
import type { Warning } from './warning';

const mockCheck =
  /^(assert_)?(((called|awaited)(_once|_with|_once_with))|not_(called|awaited)|any_(call|await)|has_(calls|awaits))$|^assert_(called|awaited)$/;

export function mockWarnings(source: PythonSource): Warning[] {
  if (!/called|awaited|any_call|any_await|has_calls|has_awaits/.test(source.text)) return [];
  return descendantsOf(source.root, 'attribute').flatMap((attribute) => {
    const name = attribute.childForFieldName('attribute');
    if (!name || !mockCheck.test(name.text)) return [];
    const { parent } = attribute;
    const call = parent?.type === 'call' ? parent : undefined;
    const statement = statementThatTests(source, call ?? attribute);
    const isAssertion = name.text.startsWith('assert_');
    if (!statement || statement.hasError || (isAssertion && call)) return [];
    if (isExpectedToRaise(source, statement) || isDefinedByUser(source, name.text)) return [];
    if (!isAssertion && !isSurelyOnMock(source, name, call)) return [];

    const method = isAssertion ? name.text : `assert_${name.text}`;
    const edits = [
      ...(isAssertion ? [] : [insert(name.startIndex, 'assert_')]),
      ...keepOnly(source, statement, call ?? attribute, call ? '' : '()'),
    ];
    return {
      code: isAssertion ? 'uncalled-mock-assertion' : 'not-a-mock-assertion',
      node: name,
      message: isAssertion
        ? `${method} is not called here, so it checks nothing.`
        : `A mock has no assertion ${name.text}, so this checks nothing. The method is ${method}.`,
      fixes: [{ title: `Call ${method}`, edits }],
    };
  });
}

/** The statement that is the expression alone, `assert expression` or `self.assertTrue(expression)`. */
function statementThatTests(source: PythonSource, expression: Node): Node | undefined {
  const [holder, call, statement] = ancestorsOf(expression).filter(
    ({ type }) => type !== 'parenthesized_expression',
  );
  const isFirst = (parts: Node[]) => (parts[0]?.endIndex ?? 0) >= expression.endIndex;
  if (holder?.type === 'expression_statement') return partsOf(holder).length === 1 ? holder : undefined;
  if (holder?.type === 'assert_statement') return isFirst(partsOf(holder)) ? holder : undefined;
  if (holder?.type !== 'argument_list' || !call || statement?.type !== 'expression_statement')
    return undefined;
  return source.means(calleeOf(call), /\.assertTrue$/) && isFirst(argumentsOf(call)) ? statement : undefined;
}

/** The user's own fake or spy may well have a method, a property or a flag of this name. */
function isDefinedByUser(source: PythonSource, name: string): boolean {
  return new RegExp(`\\bdef\\s+${name}\\b|\\b${name}\\s*(:[^=\\r\\n]+)?\\+?=(?!=)|["']${name}["']`).test(
    source.text,
  );
}

function isSurelyOnMock(source: PythonSource, name: Node, call: Node | undefined): boolean {
  // The spies of kgb and sinon have these methods, and they return a verdict.
  if (!/mock|\bpatch\b/i.test(source.text) || /\b(import|from)\s+(kgb|sinon)\b/.test(source.text))
    return false;
  // Without arguments, these names are more likely a flag or a method of some other object.
  const takesArguments = /(_with|_calls?|_awaits?)$/.test(nameOf(name));
  if (takesArguments && (!call || (argumentsOf(call).length === 0 && !name.text.endsWith('_with'))))
    return false;
  const scope = ancestorsOf(name).find(({ type }) => type === 'function_definition') ?? source.root;
  return !/\bunsafe\s*=\s*True\b/.test(scope.text);
}

/** A mock's assertion returns None, so an `assert` around it has to go. */
function keepOnly(source: PythonSource, statement: Node, expression: Node, suffix: string): Edit[] {
  const needsParentheses = /[\r\n]/.test(source.textOf(calleeOf(expression)));
  const [opening, closing] = needsParentheses ? ['(', ')'] : ['', ''];
  return [
    { start: statement.startIndex, end: expression.startIndex, text: opening },
    { start: expression.endIndex, end: statement.endIndex, text: suffix + closing },
  ].filter(({ start, end, text }) => start < end || text !== '');
}
