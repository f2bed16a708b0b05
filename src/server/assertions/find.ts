// Finds the statements that check something.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { Range } from 'vscode-languageserver';
import { ancestorsOf, calleeOf, descendantsOf, nameOf, partsOf } from '../../python/nodes';
import type { PythonSource } from '../../python/source';

/** `assertEqual`, `assert_called`, `assert_allclose` and the user's own, but not `assertion` or `assert_type`. */
const assertMethod = /(^|\.)assert(?!_type$)[_A-Z][^.]*$/;
const otherChecks = /^(pytest\.(fail|raises|warns|deprecated_call|RaisesGroup|RaisesExc)|(self|cls)\.fail)$/;

/** In the order of the source; a `raises` block comes before the assertions in it. */
export function findAssertions(source: PythonSource): Range[] {
  const found = new Map<number, Node>();
  for (const node of descendantsOf(source.root, 'assert_statement', 'raise_statement', 'call')) {
    if (!checks(source, node)) continue;
    const statement = statementOf(node);
    found.set(statement.id, statement);
  }
  return [...found.values()].map((node) => source.rangeOf(node));
}

export function assertionAt(source: PythonSource, line: number): Range | null {
  return findAssertions(source).findLast(({ start, end }) => start.line <= line && line <= end.line) ?? null;
}

/** Any statement of a test can fail, not only a known kind of assertion. */
export function statementAt(source: PythonSource, line: number): Range | null {
  const assertion = assertionAt(source, line);
  if (assertion) return assertion;
  const node = source.root.descendantForIndex(source.codeStart(line));
  const lineage = node ? [node, ...ancestorsOf(node)] : [];
  const statement = lineage.find(({ type }) => /_(statement|definition)$/.test(type));
  const isInFunction = lineage.some(({ type }) => type === 'function_definition');
  return statement && isInFunction && !hasBody(statement) ? source.rangeOf(statement) : null;
}

/** Whether a node is in the body of `with raises(...)` or a similar block, where mistakes are made on purpose. */
export function isExpectedToRaise(source: PythonSource, node: Node): boolean {
  return ancestorsOf(node)
    .filter(({ type }) => type === 'with_statement')
    .flatMap((block) => partsOf(block).filter(({ type }) => type === 'with_clause'))
    .flatMap((clause) => descendantsOf(clause, 'call'))
    .some((call) => source.means(calleeOf(call), /raises\w*$/i));
}

function checks(source: PythonSource, node: Node): boolean {
  if (node.type === 'assert_statement') return true;
  if (node.type === 'raise_statement') {
    const [raised] = partsOf(node);
    return (
      raised !== undefined && source.means(calleeOf(raised), /^(AssertionError|self\.failureException)$/)
    );
  }
  const callee = calleeOf(node);
  return (
    assertMethod.test(nameOf(callee.childForFieldName('attribute'))) ||
    source.meaningsOf(callee).some((meaning) => assertMethod.test(meaning) || otherChecks.test(meaning))
  );
}

/** A call in the header of an `if` or a `for` stands for itself: their bodies are no part of the check. */
function statementOf(node: Node): Node {
  const statement = [node, ...ancestorsOf(node)].find(({ type }) => /_(statement|definition)$/.test(type));
  return statement && (!hasBody(statement) || statement.type === 'with_statement') ? statement : node;
}

function hasBody(statement: Node): boolean {
  return partsOf(statement).some(({ type }) => type === 'block');
}
