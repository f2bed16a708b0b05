// Finds a few tests of a release that fail on the source of the release before it.
import path from 'node:path';
import type { Checkout } from '../../suites/suites';
import { isRed, plainRun, plainRunWithBug } from '../plainRun';
import { contentOf, filesIn, writeSource } from './releases';
import type { History } from './table';

const mostCandidates = 12;
const mostOfEachKind = 3;
const limitInSeconds = 40;

/** The text of each test function by its id, as far as the indentation shows them. */
function testsIn(root: string, file: string): Map<string, string> {
  const tests = new Map<string, string>();
  let owner = '';
  const source = String(contentOf(root, file) ?? '').replaceAll('\r', '');
  for (const text of source.split(/\n\n+(?=#| {0,4}(?:@|def |async |class ))/)) {
    owner = /^class (\w+)/m.exec(text)?.[1] ?? owner;
    const [, indent, name] = /^( {4})?(?:async )?def (test\w*)/m.exec(text) ?? [];
    if (name && (!indent || owner.includes('Test')))
      tests.set([file, ...(indent ? [owner] : []), name].join('::'), text.trim());
  }
  return tests;
}

/** New tests come before changed ones. */
function candidates({ tests }: History, earlier: string, later: string): string[] {
  const files = filesIn(later, tests).filter((file) => /^test_.*\.py$/.test(path.basename(file)));
  const [before, after] = [earlier, later].map(
    (root) => new Map(files.flatMap((file) => [...testsIn(root, file)])),
  );
  return [...after!.keys()]
    .filter((id) => before!.get(id) !== after!.get(id))
    .sort((a, b) => Number(before!.has(a)) - Number(before!.has(b)))
    .slice(0, mostCandidates);
}

/**
 * Some tests that the later source turns green, among some that it does not. Empty if there are none of the first.
 * The checkout comes with the later source, and is left with the earlier.
 */
export async function selectTests(
  history: History,
  checkout: Checkout,
  python: string,
  [earlier, later]: [string, string],
): Promise<string[]> {
  const ids = candidates(history, earlier, later);
  if (ids.length === 0) return [];
  const { verdicts: after } = await plainRun(checkout, python, ids);
  writeSource(checkout.project, history, earlier);
  const before = await plainRunWithBug(checkout, python, ids, limitInSeconds);
  const ran = Object.keys(after).filter((id) => id.includes('::'));
  // A test also fails if its file cannot be imported.
  const wasRed = (id: string) => isRed((before[id] ?? before[id.split('::')[0]!])?.outcome);
  const fixed = ran.filter((id) => wasRed(id) && after[id]!.outcome === 'passed');
  const others = ran.filter((id) => !wasRed(id) && id in before);
  const chosen = [fixed, others].flatMap((each) => each.slice(0, mostOfEachKind));
  return fixed.length > 0 ? ran.filter((id) => chosen.includes(id)) : [];
}
