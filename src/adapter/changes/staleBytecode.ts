// Python trusts cached bytecode if the source has the same size and was written in the same second.
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';

/** Removes the bytecode that a new Python would mistake for that of the edited file. */
export function dropStaleBytecode(file: string): void {
  if (!file.endsWith('.py')) return;
  const folder = path.join(path.dirname(file), '__pycache__');
  try {
    const source = statSync(file);
    for (const name of readdirSync(folder)) {
      if (!name.startsWith(`${path.basename(file, '.py')}.`)) continue;
      const cached = path.join(folder, name);
      // The header has a magic number, flags, and then the source's time and size.
      const header = readFileSync(cached);
      const matches =
        header.readUInt32LE(8) === Math.floor(source.mtimeMs / 1000) &&
        header.readUInt32LE(12) === source.size;
      if (matches && statSync(cached).mtimeMs <= Math.max(source.mtimeMs, source.ctimeMs)) rmSync(cached);
    }
  } catch {
    // There is no such cache, or it is not ours to change.
  }
}
