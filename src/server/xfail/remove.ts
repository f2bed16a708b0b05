// Plans Remove xfail.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { XfailTarget } from '../../protocol/failure';
import type { XfailPlan } from '../../protocol/lsp';
import { remove, removeItem, removeLines, replace } from '../../python/edits';
import {
  ancestorsOf,
  argumentsOf,
  argumentValue,
  isSequence,
  isSplat,
  keywordArgument,
  partsOf,
  withoutParentheses,
} from '../../python/nodes';
import { definedName } from '../../python/scopes';
import type { Edit, PythonSource } from '../../python/source';
import { parametrizationsOf, rowsOfCase, type Parametrization } from './cases';
import { planFor } from './locate';
import { markersInRow, markersOn } from './markers';
import { reachByInheritance, reachOfRow } from './reach';
import { removeUnusedImports } from './unusedImports';

export function planRemoval(source: PythonSource, target: XfailTarget): XfailPlan {
  return planFor(source, target, (located) => {
    const { test, classes, label } = located;
    const finish = (changes: Edit[], reach?: string): XfailPlan => {
      const edits = source.toTextEdits(withImports(source, changes));
      const sentence = reach ?? reachByInheritance(source, located, target);
      if (!sentence) return { status: 'ready', edits };
      return { status: 'ask', question: `${sentence} Remove it from them all?`, edits };
    };

    for (const found of rowsOfCase(source, [...classes, test], target)) {
      const edits = unmarkRow(source, found.parametrization, found.row);
      if (edits.length > 0) return finish(edits, reachOfRow(source, found));
    }
    const own = [...undecorate(source, test), ...(target.case ? [] : unmarkRows(source, test))];
    if (own.length > 0)
      return finish(own, target.case && `The marker applies to all cases of ${definedName(test)}.`);
    for (const owner of classes.toReversed()) {
      const edits = undecorate(source, owner);
      if (edits.length > 0) return finish(edits, `The marker applies to all tests of ${definedName(owner)}.`);
    }
    return {
      status: 'unchanged',
      message: `${label} has no xfail marker of its own. Look for one in pytestmark, a fixture or conftest.py.`,
    };
  });
}

/** Takes the markers off a function or a class: that of the case at `offset` if there is one, else all. */
export function removalAt(source: PythonSource, definition: Node, offset: number): Edit[] {
  const line = source.lineOf(offset);
  const isHere = (row: Node) => source.lineOf(row.startIndex) <= line && line <= source.lineOf(row.endIndex);
  const isAt = (row: Node) => row.startIndex <= offset && offset <= row.endIndex;
  const candidates = [
    () => unmarkRows(source, definition, isAt),
    () => unmarkRows(source, definition, isHere),
    () => [...undecorate(source, definition), ...unmarkRows(source, definition)],
  ];
  const edits = candidates.map((plan) => plan()).find(({ length }) => length > 0);
  return edits ? withImports(source, edits) : [];
}

function withImports(source: PythonSource, edits: Edit[]): Edit[] {
  return [...removeUnusedImports(source, edits), ...edits];
}

function undecorate(source: PythonSource, definition: Node): Edit[] {
  return markersOn(source, definition).flatMap((marker) => {
    const decorator = ancestorsOf(marker).find(({ type }) => type === 'decorator');
    const end = partsOf(decorator).at(-1)?.endIndex;
    return decorator ? removeLines(source, decorator, end) : [];
  });
}

function unmarkRows(source: PythonSource, owner: Node, chosen: (row: Node) => boolean = () => true): Edit[] {
  return parametrizationsOf(source, owner).flatMap((parametrization) =>
    (parametrization.rows ?? []).filter(chosen).flatMap((row) => unmarkRow(source, parametrization, row)),
  );
}

function unmarkRow(source: PythonSource, { rowShape }: Parametrization, row: Node): Edit[] {
  const param = withoutParentheses(row);
  const markers = markersInRow(source, row);
  const argument = keywordArgument(param, 'marks');
  const marks = argumentValue(param, 'marks');
  if (markers.length === 0 || !argument || !marks) return [];

  const others = isSequence(marks)
    ? partsOf(marks).filter((mark) => !markers.some((one) => one.equals(mark)))
    : [];
  const [other] = others;
  if (!other) return unwrap(source, param, argument, rowShape) ?? removeItem(source, argument);
  const [marker] = markers;
  if (marker && markers.length === 1 && (others.length > 1 || /[#\r\n]/.test(marks.text))) {
    return removeItem(source, marker);
  }
  const kept = others.map((mark) => source.textOf(mark)).join(', ');
  return [replace(marks, others.length === 1 && !isSplat(other) ? kept : `[${kept}]`)];
}

/** Turns a `pytest.param` that was only there for its marks back into a plain row. */
function unwrap(source: PythonSource, param: Node, marks: Node, shape: Parametrization['rowShape']) {
  const values = argumentsOf(param).filter((argument) => !argument.equals(marks));
  const list = param.childForFieldName('arguments');
  const [only] = values.length === 1 ? values : [];
  if (!list || values.some(({ type }) => ['keyword_argument', 'dictionary_splat'].includes(type)))
    return undefined;
  if (shape === 'sequence' && values.length > 1) {
    return [remove(param.startIndex, list.startIndex), ...removeItem(source, marks)];
  }
  if (!only || shape === 'unknown' || list.children.some((child) => child?.type === 'comment'))
    return undefined;

  const [unpacked] = isSplat(only) ? partsOf(only) : [];
  if (unpacked && shape === 'value') return undefined;
  const value = unpacked ?? only;
  const [opening, closing] = shape === 'sequence' && !unpacked ? ['(', ',)'] : ['', ''];
  return [
    { start: param.startIndex, end: value.startIndex, text: opening },
    { start: value.endIndex, end: param.endIndex, text: closing },
  ];
}
