import path from 'node:path';
import { example } from './paths.mjs';
import { defaultPython, ensureVenv } from './python.mjs';

/** The example's own .venv, which the extension finds as it would a user's. */
export function ensureExampleVenv() {
  return ensureVenv(path.join(example, '.venv'), defaultPython(), path.join(example, 'requirements.txt'));
}
