import { readFileSync } from 'node:fs';
import type { Recording } from '../recording';

const known = new WeakMap<Recording, { length: number; answer: boolean }>();

function setsContext(path: string): boolean {
  try {
    return /\b(getcontext|setcontext|localcontext|DefaultContext)\b/.test(readFileSync(path, 'utf8'));
  } catch {
    return false;
  }
}

/** Whether the recorded code may have chosen its own precision or rounding for `Decimal`, which is not recorded. */
export function hasOwnDecimalContext(recording: Recording): boolean {
  if (known.get(recording)?.length !== recording.length) {
    const paths = new Set([...recording.calls.values()].map((call) => call.function.path));
    known.set(recording, { length: recording.length, answer: [...paths].some(setsContext) });
  }
  return known.get(recording)!.answer;
}
