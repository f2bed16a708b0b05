import type { Node } from '@vscode/tree-sitter-wasm';
import { argumentValue, calleeOf, dottedNameOf, nameOf, partsOf, plainStringOf } from './nodes';

/** One name that a statement imports. */
export interface Import {
  /** The variable; `*` for a wildcard. */
  name: string;
  /** What the variable holds: `a` for `import a.b`, `.a.b` for `from .a import b`. */
  value: string;
  /** What is sure to be loaded: `a.b` for `import a.b`, else `value`. */
  loads: string;
  /** The part of the statement that names it. */
  node: Node;
}

export const importTypes = ['import_statement', 'import_from_statement', 'future_import_statement'];

export function importsOf(statement: Node): Import[] {
  if (statement.type === 'expression_statement') return skippableImportOf(statement);
  if (!importTypes.includes(statement.type)) return [];
  const from = nameOf(statement.childForFieldName('module_name')).replace(/[\s\\]/g, '');
  const prefix = from === '' || from.endsWith('.') ? from : `${from}.`;
  const wildcard = partsOf(statement).find((part) => part.type === 'wildcard_import');
  if (wildcard) return [{ name: '*', value: from, loads: from, node: wildcard }];

  return statement.childrenForFieldName('name').flatMap((node) => {
    if (!node) return [];
    const alias = node.childForFieldName('alias');
    const parts = dottedNameOf(alias ? node.childForFieldName('name') : node) ?? [];
    const [first = ''] = parts;
    const loads = prefix + parts.join('.');
    return { name: alias ? nameOf(alias) : first, value: alias ? loads : prefix + first, loads, node };
  });
}

/** `np = pytest.importorskip("numpy")`, or the call alone, which binds no name. */
function skippableImportOf(statement: Node): Import[] {
  if (!statement.text.includes('importorskip')) return [];
  const [expression] = partsOf(statement);
  const assigns = expression?.type === 'assignment';
  const call = assigns ? expression.childForFieldName('right') : expression;
  if (call?.type !== 'call' || dottedNameOf(calleeOf(call))?.at(-1) !== 'importorskip') return [];
  const argument = argumentValue(call, 'modname', 0);
  const value = (argument && plainStringOf(argument)) ?? '';
  const name = assigns ? nameOf(expression.childForFieldName('left')) : '';
  return [{ name, value, loads: value, node: call }];
}
