// Compares two failures of one test across an edit, which may have moved or rewritten their lines.
import type { FailureDetails } from '../../protocol/failure';

/** What is kept of a failure for these comparisons. */
export interface FailureSketch {
  path?: string;
  line?: number;
  source?: string;
  /** The exception's type and message. */
  text: string;
}

/** Addresses, mocks' ids, UUIDs, times and pytest's numbered folders differ in each attempt. */
const varying =
  /0x[\da-f]+|id='\d+'|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\d\d:\d\d:\d\d(\.\d+)?|pytest-\d+[\\/]+\w+/gi;
const comparedLength = 2000;

/** A regular expression, for Python too, that matches this message in another attempt. */
export function patternOf(message: string): string {
  const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return message.replace(varying, '\0').split('\0').map(escaped).join('.*');
}

export function sketchOf({ statement, exception }: FailureDetails): FailureSketch {
  const place = statement ?? exception.frames.at(-1);
  const message = exception.message.slice(0, comparedLength).replace(varying, '');
  return {
    path: place?.path,
    line: place?.line,
    source: place?.source,
    text: `${exception.type}: ${message}`,
  };
}

export const isSameStatement = (a: FailureSketch, b: FailureSketch) =>
  a.path === b.path && (a.line === b.line || (a.source !== undefined && a.source === b.source));

export const isSameFailure = (a: FailureSketch, b: FailureSketch) =>
  isSameStatement(a, b) && a.text === b.text;
