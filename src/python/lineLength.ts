// The line length that the project's formatter keeps to.
import { readFileSync } from 'node:fs';
import path from 'node:path';

/** Black's and Ruff's. */
const usualLength = 88;

const key = String.raw`^[ \t]*line[-_]length\s*=\s*(\d+)`;
const untilNextTable = String.raw`(?:(?!^\[)[^])*?`;
const atTop = new RegExp(String.raw`(?<![^])${untilNextTable}${key}`, 'm');
const configurations = {
  '.ruff.toml': atTop,
  'ruff.toml': atTop,
  'pyproject.toml': new RegExp(String.raw`^\[tool\.(?:ruff|black)\]${untilNextTable}${key}`, 'm'),
};

function read(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** From the nearest configuration above `file` that has one. */
export function lineLengthFor(file: string): number {
  const folder = path.dirname(file);
  for (const [name, pattern] of Object.entries(configurations)) {
    const length = pattern.exec(read(path.join(folder, name)))?.[1];
    if (length) return Number(length);
  }
  return path.dirname(folder) === folder ? usualLength : lineLengthFor(folder);
}
