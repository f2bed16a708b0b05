// What the source tells about `decimal`, where the recording does not.
import { readFileSync } from 'node:fs';
import type { RecordedFunction } from '../../protocol/recording';
import type { Recording } from '../recording';

const known = new WeakMap<Recording, { length: number; answer: boolean }>();
const importing = new WeakMap<RecordedFunction, boolean>();

function sourceOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

const setsContext = (path: string) =>
  /\b(getcontext|setcontext|localcontext|DefaultContext)\b/.test(sourceOf(path));

/** A library's class is not among a module's recorded names, so `Decimal` is known by its only import. */
export function importsDecimal(of: RecordedFunction): boolean {
  if (!importing.has(of)) {
    const bindings =
      sourceOf(of.path).match(
        /^.*(\bimport\b.*\bDecimal\b|\bimport \*|\bdef Decimal\b).*$|^\s*Decimal,$/gm,
      ) ?? [];
    importing.set(
      of,
      bindings.length === 1 && /^\s*from decimal import (\w+, )*Decimal(, \w+)*\s*$/.test(bindings[0]),
    );
  }
  return importing.get(of)!;
}

/** Whether the recorded code may have chosen its own precision or rounding for `Decimal`, which is not recorded. */
export function hasOwnDecimalContext(recording: Recording): boolean {
  if (known.get(recording)?.length !== recording.length) {
    const paths = new Set([...recording.calls.values()].map((call) => call.function.path));
    known.set(recording, { length: recording.length, answer: [...paths].some(setsContext) });
  }
  return known.get(recording)!.answer;
}
