// Writes into dist/ while an editor or a test may be reading it.
import { createHash } from 'node:crypto';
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

/** Makes `target` hold the files of `source`, the `generated` ones and no others, caches apart. */
export function mirrorPython(source, target, generated = {}) {
  const names = new Set(pythonSources(source));
  for (const name of names) replaceFile(path.join(target, name), fs.readFileSync(path.join(source, name)));
  for (const [name, text] of Object.entries(generated)) replaceFile(path.join(target, name), text);
  for (const name of pythonSources(target)) {
    if (!names.has(name) && !(name in generated)) fs.rmSync(path.join(target, name), { force: true });
  }
}

/** A hash of a folder's files, caches apart, and of one more file. */
export function stampOf(folder, file) {
  const hash = createHash('sha256').update(fs.readFileSync(file));
  for (const name of pythonSources(folder).sort()) {
    const content = fs.readFileSync(path.join(folder, name));
    hash.update(`${name}\0${content.length}\0`).update(content);
  }
  return hash.digest('hex').slice(0, 32);
}
