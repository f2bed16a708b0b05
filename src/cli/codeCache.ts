// Runs a bundle from V8's cached bytecode, for a quicker start. Node does so itself only from 22.8 on.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { Script } from 'node:vm';
import { cacheFolderFor } from '../runner/cacheFolder';

/** V8 compiles a function at its first call, and forgets it when idle. By now those of a start are there. */
const startedMs = 400;
const digestLength = 32;

const digest = (source: Buffer, code: Buffer) => createHash('sha256').update(source).update(code).digest();

/** V8 checks neither the source's text nor the code, and a damaged file could crash it. */
function read(entry: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(entry);
    const code = stored.subarray(digestLength);
    return digest(source, code).equals(stored.subarray(0, digestLength)) ? code : undefined;
  } catch {
    return undefined;
  }
}

function write(entry: string, source: Buffer, code: Buffer): void {
  const draft = `${entry}.${process.pid}`;
  try {
    mkdirSync(path.dirname(entry), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(draft, Buffer.concat([digest(source, code), code]), { mode: 0o600 });
      renameSync(draft, entry);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // Without a cache a start is only slower.
  }
}

/** Each `use` calls other functions, and so has an entry of its own. */
export function runWithCodeCache(bundle: string, use: string): void {
  const source = readFileSync(bundle);
  const folder = cacheFolderFor(process.env, process.platform, os.homedir());
  const entry = path.join(folder, `${use}-${process.arch}-${process.versions.v8}.code`);
  const cachedData = read(entry, source);
  const wrapped = `(function (require, __dirname) {${source.toString()}\n})`;
  const script = new Script(wrapped, { filename: bundle, cachedData });
  // A relative folder is meant from the project's, which is not known yet.
  if (path.isAbsolute(folder) && (!cachedData || script.cachedDataRejected))
    setTimeout(() => write(entry, source, script.createCachedData()), startedMs).unref();
  const run = script.runInThisContext() as (require: NodeJS.Require, folder: string) => void;
  run(createRequire(bundle), path.dirname(bundle));
}
