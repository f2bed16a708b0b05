import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** A temporary folder that is removed when this process exits. */
export function scratchFolder(purpose) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), `assertpoint-${purpose}-`)));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}
