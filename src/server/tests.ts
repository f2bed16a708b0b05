// Finds tests by the default conventions of pytest and unittest.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { SourceTest } from '../protocol/lsp';
import { calleeOf, dottedNameOf } from '../python/nodes';
import { assignedValue, basesOf, decoratorsOf, definedName, definitionsIn, isClass } from '../python/scopes';
import type { PythonSource } from '../python/source';
import { hasMarker } from './xfail/markers';

/** In the order of the source. An inherited method is listed only in the class that defines it. */
export function findTests(source: PythonSource): SourceTest[] {
  const classes = definitionsIn(source.root).filter(isClass);

  const visit = (scope: Node, outer: string[]): SourceTest[] => {
    if (assignedValue(scope, '__test__')?.type === 'false') return [];
    // A later definition replaces an earlier one of the same name.
    const definitions = new Map(definitionsIn(scope).map((node) => [definedName(node), node]));
    return [...definitions]
      .sort(([, a], [, b]) => a.startIndex - b.startIndex)
      .flatMap(([name, node]) => {
        if (!(isClass(node) ? isTestClass(source, classes, node) : isTestFunction(source, node))) return [];
        const names = [...outer, name];
        const members = isClass(node) ? visit(node, names) : [];
        if (isClass(node) && members.length === 0 && !inheritsTests(classes, node)) return [];
        const kind = isClass(node) ? 'class' : 'function';
        return [{ names, kind, range: source.rangeOf(node), xfail: hasMarker(source, node) }, ...members];
      });
  };
  return visit(source.root, []);
}

function isTestFunction(source: PythonSource, definition: Node): boolean {
  return (
    definedName(definition).startsWith('test') &&
    !decoratorsOf(definition).some((decorator) =>
      source.means(calleeOf(decorator), /(^|\.)(fixture|property)$/),
    )
  );
}

function isTestClass(source: PythonSource, classes: Node[], definition: Node): boolean {
  const lineage = lineageOf(classes, definition);
  // For a base class from another file, only its name can suggest whether it is a TestCase.
  const isTestCase = lineage.some((owner) =>
    basesOf(owner).some((base) => !localClass(classes, base, owner) && source.means(base, /Test[^.]*$/)),
  );
  if (isTestCase) return true;
  const hasConstructor = lineage
    .flatMap(definitionsIn)
    .some((member) => /^__(init|new)__$/.test(definedName(member)));
  return definedName(definition).startsWith('Test') && !hasConstructor;
}

function inheritsTests(classes: Node[], definition: Node): boolean {
  return (
    assignedValue(definition, '__test__')?.type !== 'false' &&
    lineageOf(classes, definition)
      .slice(1)
      .flatMap(definitionsIn)
      .some((member) => definedName(member).startsWith('test'))
  );
}

/** A class and those of its ancestors that the file defines. */
function lineageOf(classes: Node[], definition: Node): Node[] {
  const lineage = new Set([definition]);
  for (const heir of lineage) {
    for (const base of basesOf(heir)) lineage.add(localClass(classes, base, heir) ?? heir);
  }
  return [...lineage];
}

function localClass(classes: Node[], base: Node, heir: Node): Node | undefined {
  const name = dottedNameOf(base)?.join('.');
  return classes.findLast((other) => other.startIndex < heir.startIndex && definedName(other) === name);
}
