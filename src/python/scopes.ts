// What a module or a class defines.
import type { Node } from '@vscode/tree-sitter-wasm';
import { importsOf, type Import } from './imports';
import { ancestorsOf, descendantsOf, mentionsOf, nameOf, partsOf, withoutParentheses } from './nodes';

export interface Binding {
  name: string;
  statement: Node;
  import?: Import;
}

const nesting = /^(block|(if|try|with|for|while|match)_statement|(elif|else|except|finally|case)_clause)$/;

/** The statements that run in a module's or a class's own scope, those under `if` or `try` too. */
function statementsOf(scope: Node): Node[] {
  const flatten = (node: Node): Node[] =>
    partsOf(node).flatMap((part) => {
      if (nesting.test(part.type)) return [part, ...flatten(part)];
      return part.type === 'decorated_definition' ? (part.childForFieldName('definition') ?? []) : part;
    });
  return flatten(scope.childForFieldName('body') ?? scope);
}

export function isClass(node: Node): boolean {
  return node.type === 'class_definition';
}

export function definedName(definition: Node): string {
  return nameOf(definition.childForFieldName('name'));
}

export function definitionsIn(scope: Node): Node[] {
  return statementsOf(scope).filter((node) => isClass(node) || node.type === 'function_definition');
}

/** The expressions after each `@`, from the top. */
export function decoratorsOf(definition: Node): Node[] {
  if (definition.parent?.type !== 'decorated_definition') return [];
  return partsOf(definition.parent)
    .filter((part) => part.type === 'decorator')
    .flatMap((decorator) => partsOf(decorator).map(withoutParentheses));
}

export function basesOf(definition: Node): Node[] {
  return partsOf(definition.childForFieldName('superclasses'))
    .filter((base) => base.type !== 'keyword_argument' && base.text !== 'object')
    .map((base) => (base.type === 'subscript' ? (base.childForFieldName('value') ?? base) : base));
}

/** In the order of the source. */
export function bindingsIn(scope: Node): Binding[] {
  return statementsOf(scope).flatMap((statement): Binding[] => {
    const imports = importsOf(statement);
    if (imports.length > 0) return imports.map((found) => ({ name: found.name, statement, import: found }));
    return targetsOf(statement).map((target) => ({ name: nameOf(target), statement }));
  });
}

function targetsOf(statement: Node): (Node | null)[] {
  const variables = (target: Node | null): Node[] =>
    !target || ['attribute', 'subscript'].includes(target.type) ? [] : descendantsOf(target, 'identifier');
  switch (statement.type) {
    case 'class_definition':
    case 'function_definition':
      return [statement.childForFieldName('name')];
    case 'expression_statement':
      return descendantsOf(statement, 'assignment').flatMap((node) =>
        variables(node.childForFieldName('left')),
      );
    case 'for_statement':
      return variables(statement.childForFieldName('left'));
    case 'with_clause':
      return descendantsOf(statement, 'as_pattern_target').flatMap(variables);
    case 'delete_statement':
      return partsOf(statement).flatMap(variables);
    default:
      return [];
  }
}

/** The value of the last plain `name = value` in a scope. */
export function assignedValue(scope: Node, name: string): Node | undefined {
  const statement = bindingsIn(scope).findLast((binding) => binding.name === name)?.statement;
  const [assignment] = statement?.type === 'expression_statement' ? partsOf(statement) : [];
  if (assignment?.childForFieldName('left')?.type !== 'identifier') return undefined;
  const value = assignment.childForFieldName('right');
  return value ? withoutParentheses(value) : undefined;
}

/** The value of a module's variable that is set once and read nowhere but at `use`. */
export function privateValueOf(root: Node, use: Node): Node | undefined {
  if (use.type !== 'identifier' || mentionsOf(root, nameOf(use)).length !== 2) return undefined;
  return assignedValue(root, nameOf(use));
}

/** The statement of the module that holds a node. */
export function topLevelStatementOf(node: Node): Node {
  return ancestorsOf(node).at(-2) ?? node;
}
