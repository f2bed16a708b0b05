import { basename } from 'node:path';
import type { Node } from '@vscode/tree-sitter-wasm';
import * as errors from '../../protocol/errors';
import type { XfailTarget } from '../../protocol/failure';
import type { XfailPlan } from '../../protocol/lsp';
import { UserError } from '../../protocol/userError';
import { legacyEncodingOf } from '../../python/encoding';
import { ancestorsOf, partsOf } from '../../python/nodes';
import { definedName, definitionsIn, isClass } from '../../python/scopes';
import type { PythonSource } from '../../python/source';

export interface LocatedTest {
  test: Node;
  /** Outermost first. */
  classes: Node[];
  /** Its name for the user. */
  label: string;
}

/** Finds the test and plans an edit to it. A UserError on the way becomes an `impossible` plan. */
export function planFor(
  source: PythonSource,
  target: XfailTarget,
  plan: (located: LocatedTest) => XfailPlan,
): XfailPlan {
  try {
    return plan(locate(source, target));
  } catch (error) {
    if (error instanceof UserError) return { status: 'impossible', message: error.message };
    throw error;
  }
}

function locate(source: PythonSource, target: XfailTarget): LocatedTest {
  const file = basename(target.path);
  const name = target.names.join('.');
  const encoding = legacyEncodingOf(source.text);
  if (encoding && source.text.includes('\uFFFD')) {
    throw errors.openedInWrongEncoding(file, encoding);
  }
  const syntaxError = errors.syntaxErrorBeforeTest(file, name);
  const missing = errors.testNotDefined(file, name);

  const definitions: Node[] = [];
  for (const part of target.names) {
    const candidates = definitionsIn(definitions.at(-1) ?? source.root).filter(
      (definition) => definedName(definition) === part.normalize('NFKC'),
    );
    // As in Python, the last definition counts.
    const last = candidates.at(-1);
    if (!last) throw source.root.hasError ? syntaxError : missing;
    if (candidates.length > 1 && isConditional(last)) {
      throw errors.testDefinedTwice(file, part);
    }
    definitions.push(last);
  }
  const test = definitions.at(-1);
  if (!test || isClass(test)) throw missing;
  if (definitions.some(hasBrokenHeader)) throw syntaxError;
  const label = target.case ? `${name}[${target.case.id}]` : name;
  return { test, classes: definitions.slice(0, -1), label };
}

function isConditional(definition: Node): boolean {
  const holder = ancestorsOf(definition).find(
    ({ type }) => !['block', 'decorated_definition'].includes(type),
  );
  return holder !== undefined && holder.type !== 'module' && !isClass(holder);
}

/** An error elsewhere does no harm, and may only be syntax that is newer than the grammar. */
function hasBrokenHeader(definition: Node): boolean {
  const decorated = definition.parent?.type === 'decorated_definition' ? definition.parent : undefined;
  const before = (decorated ?? definition).previousSibling;
  return (
    before?.isError === true ||
    (decorated?.children ?? []).some((part) => part?.hasError && !part.equals(definition)) ||
    partsOf(definition).some((part) => part.hasError && part.type === 'parameters')
  );
}
