// Adds a mark to one row of a `parametrize`.
import type { Node } from '@vscode/tree-sitter-wasm';
import { appendItem, insert, replace } from '../../python/edits';
import {
  argumentsOf,
  argumentValue,
  calleeOf,
  dottedNameOf,
  isSequence,
  withoutParentheses,
} from '../../python/nodes';
import { bindingsIn } from '../../python/scopes';
import type { Edit, PythonSource } from '../../python/source';
import { isParam, type CaseRow } from './cases';
import { markBehind } from './markers';
import type { Namespace } from './namespace';

/** Undefined when the source does not show what the row, or its `marks=`, holds. */
export function markRow(
  source: PythonSource,
  namespace: Namespace,
  { row, parametrization: { rowShape } }: CaseRow,
  marker: string,
): Edit[] | undefined {
  const value = withoutParentheses(row);
  if (isParam(source, value)) return addToParam(source, value, marker);
  if (rowShape === 'unknown' || mayBeParam(source, value)) return undefined;

  const opening = `${namespace.viaModule('pytest', 'param')}(`;
  if (rowShape === 'value' || !isSequence(value)) {
    return [
      insert(row.startIndex, rowShape === 'value' ? opening : `${opening}*`),
      insert(row.endIndex, `, marks=${marker})`),
    ];
  }
  return [
    { start: value.startIndex, end: value.startIndex + 1, text: opening },
    appendItem(source, value, `marks=${marker}`),
    { start: value.endIndex - 1, end: value.endIndex, text: ')' },
  ];
}

function addToParam(source: PythonSource, param: Node, marker: string): Edit[] | undefined {
  const list = param.childForFieldName('arguments');
  if (list?.type !== 'argument_list') return undefined;
  const marks = argumentValue(param, 'marks');
  if (!marks) {
    const mayHaveMarks = argumentsOf(param).some(({ type }) => type === 'dictionary_splat');
    return mayHaveMarks ? undefined : [appendItem(source, list, `marks=${marker}`)];
  }
  if (isSequence(marks)) return [appendItem(source, marks, marker)];
  const behind = markBehind(source, marks);
  if (isSequence(behind)) return [replace(marks, `[*${source.textOf(marks)}, ${marker}]`)];
  if (!source.means(calleeOf(behind), /^pytest\.mark\./)) return undefined;
  return [replace(marks, `[${source.textOf(marks)}, ${marker}]`)];
}

/**
 * A variable or a helper may return a `pytest.param`. A `pytest.param` inside another would reach the test as
 * a value.
 */
function mayBeParam(source: PythonSource, value: Node): boolean {
  const mentionsParam = /param\w*\s*\(/i;
  if (['conditional_expression', 'boolean_operator'].includes(value.type)) {
    return value.namedChildren.some((part) => part && mayBeParam(source, withoutParentheses(part)));
  }
  const head = value.type === 'subscript' ? value.childForFieldName('value') : calleeOf(value);
  const name = dottedNameOf(head);
  if (!name) return false;
  if (value.type === 'call' && source.means(head, /param\w*$/)) return true;
  return bindingsIn(source.root).some(
    (binding) => binding.name === name[0] && mentionsParam.test(binding.statement.text),
  );
}
