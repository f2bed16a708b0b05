// Finds the xfail markers that a source has.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { XfailTarget } from '../../protocol/failure';
import { argumentValue, calleeOf, isSequence, nameOf, partsOf, withoutParentheses } from '../../python/nodes';
import { assignedValue, decoratorsOf } from '../../python/scopes';
import type { PythonSource } from '../../python/source';
import { isParam, parametrizationsOf } from './cases';

/** The mark itself, for a variable such as `known_bug = pytest.mark.xfail(...)`. */
export function markBehind(source: PythonSource, expression: Node): Node {
  if (expression.type !== 'identifier') return expression;
  return assignedValue(source.root, nameOf(expression)) ?? expression;
}

export function markerStyleOf(source: PythonSource, expression: Node): XfailTarget['style'] | undefined {
  const callee = calleeOf(markBehind(source, expression));
  if (source.means(callee, /^pytest\.mark\.xfail$/)) return 'pytest';
  return source.means(callee, /(^|\.)expectedFailure$/) ? 'unittest' : undefined;
}

/** The markers among the decorators of a function or a class, from the top. */
export function markersOn(source: PythonSource, definition: Node): Node[] {
  return decoratorsOf(definition).filter((decorator) => markerStyleOf(source, decorator));
}

/** The markers in one row of a `parametrize`. */
export function markersInRow(source: PythonSource, row: Node): Node[] {
  const param = withoutParentheses(row);
  const marks = isParam(source, param) ? argumentValue(param, 'marks') : undefined;
  if (!marks) return [];
  return (isSequence(marks) ? partsOf(marks) : [marks]).filter((mark) => markerStyleOf(source, mark));
}

export function hasMarker(source: PythonSource, definition: Node): boolean {
  return (
    markersOn(source, definition).length > 0 ||
    parametrizationsOf(source, definition).some(({ rows }) =>
      rows?.some((row) => markersInRow(source, row).length > 0),
    )
  );
}
