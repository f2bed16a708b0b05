// Finds the rows of `pytest.mark.parametrize` in the source.
import type { Node } from '@vscode/tree-sitter-wasm';
import * as errors from '../../protocol/errors';
import type { XfailTarget } from '../../protocol/failure';
import { argumentValue, calleeOf, isSequence, isSplat, partsOf, plainStringOf } from '../../python/nodes';
import { decoratorsOf, privateValueOf } from '../../python/scopes';
import type { PythonSource } from '../../python/source';

export interface Parametrization {
  /** The function or class that it decorates. */
  owner: Node;
  names: string[];
  /**
   * Whether a row is the one argument's value, or a sequence of values. After one name and a comma, as in
   * `"x,"`, that depends on the version of pytest.
   */
  rowShape: 'value' | 'sequence' | 'unknown';
  /** Undefined when the rows are computed. */
  rows?: Node[];
}

export interface CaseRow {
  parametrization: Parametrization;
  row: Node;
  /** How many cases of the function have this row. */
  cases: number;
}

export function isParam(source: PythonSource, node: Node): boolean {
  return node.type === 'call' && source.means(calleeOf(node), /^pytest\.param$/);
}

export function parametrizationsOf(source: PythonSource, owner: Node): Parametrization[] {
  return decoratorsOf(owner).flatMap((decorator) => {
    if (!source.means(calleeOf(decorator), /^pytest\.mark\.parametrize$/)) return [];
    const argnames = argumentValue(decorator, 'argnames', 0);
    const argvalues = argumentValue(decorator, 'argvalues', 1);
    if (!argnames || !argvalues) return [];
    return { owner, ...namesOf(argnames), rows: rowsOf(source, argvalues) };
  });
}

function namesOf(argnames: Node): Pick<Parametrization, 'names' | 'rowShape'> {
  if (isSequence(argnames)) {
    return { names: partsOf(argnames).map((name) => plainStringOf(name) ?? ''), rowShape: 'sequence' };
  }
  const text = plainStringOf(argnames) ?? '';
  const names = text.split(',').flatMap((name) => name.trim() || []);
  if (names.length > 1) return { names, rowShape: 'sequence' };
  return { names, rowShape: text.includes(',') ? 'unknown' : 'value' };
}

function rowsOf(source: PythonSource, argvalues: Node): Node[] | undefined {
  const list = privateValueOf(source.root, argvalues) ?? argvalues;
  const rows = partsOf(list);
  return isSequence(list) && !list.hasError && !rows.some(isSplat) ? rows : undefined;
}

/** The written rows that make up one case, those with the fewest other cases first. */
export function rowsOfCase(source: PythonSource, definitions: Node[], target: XfailTarget): CaseRow[] {
  if (!target.case) return [];
  const { marks, total = 0 } = target.case;
  const combinations = marks.reduce((product, mark) => product * mark.count, 1);
  const written = definitions.toReversed().flatMap((owner) => parametrizationsOf(source, owner));
  const found = marks.flatMap(({ names, index, count }) => {
    const parametrization = written.find((candidate) => candidate.names.join() === names.join());
    if (!parametrization?.rows) return [];
    const row = parametrization.rows[index];
    if (!row || parametrization.rows.length !== count) {
      throw errors.casesChanged(target.names.join('.'));
    }
    return { parametrization, row, cases: Math.ceil(Math.max(total, combinations) / count) };
  });
  return found.sort((a, b) => a.cases - b.cases);
}
