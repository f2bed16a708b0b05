// Plain verdicts in .cache, so that a Debug run can be repeated alone.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sha256 } from '../../scripts/setup/stamp.mjs';
import { indirectPins, suitesCache } from '../suites/environments';
import type { Suite } from '../suites/suites';
import { recorder, type Verdicts } from './plainRun';

function fileOf(suite: Suite, python: string): string {
  const inputs = JSON.stringify([suite, python, indirectPins(), readFileSync(recorder, 'utf8')]);
  return path.join(suitesCache, 'verdicts', `${suite.name}-${sha256(inputs).slice(0, 12)}.json`);
}

export function keptVerdicts(suite: Suite, python: string): Verdicts | undefined {
  const file = fileOf(suite, python);
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Verdicts) : undefined;
}

export function keepVerdicts(suite: Suite, python: string, verdicts: Verdicts): void {
  const file = fileOf(suite, python);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(verdicts));
}
