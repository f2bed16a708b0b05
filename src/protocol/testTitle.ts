// Apart from the parsers, which the extension activates without.
import type { TestCase } from './result';

/** The test's name for people. */
export function titleOf(test: TestCase): string {
  const name = test.names.join('.') || test.id;
  return test.case === undefined ? name : `${name}[${test.case}]`;
}
