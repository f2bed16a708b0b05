// Says which other tests a marker would reach.
import type { Node } from '@vscode/tree-sitter-wasm';
import type { XfailTarget } from '../../protocol/failure';
import { descendantsOf, dottedNameOf } from '../../python/nodes';
import { basesOf, bindingsIn, definedName, definitionsIn, isClass } from '../../python/scopes';
import type { PythonSource } from '../../python/source';
import type { CaseRow } from './cases';
import type { LocatedTest } from './locate';

/** A sentence, if other classes run this method too. */
export function reachByInheritance(
  source: PythonSource,
  { test, classes }: LocatedTest,
  { inheritedBy }: XfailTarget,
): string | undefined {
  const owner = classes.at(-1);
  if (!owner) return undefined;
  const method = definedName(test);
  const heir = subclassesOf(source, owner).find((subclass) =>
    bindingsIn(subclass).every(({ name }) => name !== method),
  );
  const heirName = inheritedBy ?? (heir && definedName(heir));
  return heirName === undefined
    ? undefined
    : `${heirName} inherits ${method} from ${definedName(owner)}, so a marker there applies to every class that has the method.`;
}

/** A sentence, if other tests or cases have this row too. */
export function reachOfRow(source: PythonSource, { parametrization, cases }: CaseRow): string | undefined {
  const { owner, names } = parametrization;
  if (isClass(owner) && !hasOneTest(source, owner)) {
    return `The cases are set on the class ${definedName(owner)}, so a marker on this one applies to all its tests.`;
  }
  return cases > 1
    ? `The test is parametrized more than once, so a marker on this value of ${names.join(', ')} applies to ${cases} cases.`
    : undefined;
}

/** A sentence on why a marker for one case has to go on the whole function. */
export function reachOfFunction(target: XfailTarget, rows: CaseRow[]): string | undefined {
  if (!target.case) return undefined;
  const name = target.names.join('.');
  const consequence = 'so a marker applies to all its cases.';
  if (rows.length > 0) return `The source of ${name} does not show what this case holds, ${consequence}`;
  return target.case.marks.length > 0
    ? `The cases of ${name} are computed or listed elsewhere, ${consequence}`
    : `The cases of ${name} come from a fixture, a hook or a decorator, ${consequence}`;
}

function hasOneTest(source: PythonSource, owner: Node): boolean {
  const count = (scope: Node): number =>
    definitionsIn(scope).reduce(
      (sum, member) =>
        sum + (isClass(member) ? count(member) : Number(definedName(member).startsWith('test'))),
      0,
    );
  return count(owner) <= 1 && basesOf(owner).length === 0 && subclassesOf(source, owner).length === 0;
}

function subclassesOf(source: PythonSource, owner: Node): Node[] {
  return descendantsOf(source.root, 'class_definition').filter(
    (other) =>
      other.startIndex > owner.startIndex &&
      basesOf(other).some((base) => dottedNameOf(base)?.at(-1) === definedName(owner)),
  );
}
