// Writes into dist/ while an editor or a test may be reading it.
import fs from 'node:fs';
import path from 'node:path';

/** Replaces a file atomically. An unchanged one keeps its time, and so its cached bytecode. */
export function replaceFile(file, contents, mode = 0o644) {
  const bytes = Buffer.from(contents);
  if (fs.existsSync(file) && bytes.equals(fs.readFileSync(file))) return fs.chmodSync(file, mode);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = `${file}.${process.pid}.tmp`;
  fs.writeFileSync(temporary, bytes, { mode });
  fs.renameSync(temporary, file);
}

function pythonSources(folder) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => !/__pycache__|_cache[\\/]|\.tmp$/.test(name))
    .filter((name) => fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile());
}

/** Makes `target` hold the files of `source` and no others, caches apart. */
export function mirrorPython(source, target) {
  const names = new Set(pythonSources(source));
  for (const name of names) replaceFile(path.join(target, name), fs.readFileSync(path.join(source, name)));
  for (const name of pythonSources(target)) {
    if (!names.has(name)) fs.rmSync(path.join(target, name), { force: true });
  }
}
