import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import * as errors from '../../protocol/errors';

/** Gives a file new content, or leaves it as it was. Its mode, its owner and the links to it stay. */
export function replaceFile(path: string, content: Buffer): void {
  const file = fs.realpathSync(path);
  const { mode, uid, gid, nlink } = fs.statSync(file);
  // The check is needed because the mode would stop neither a rename nor the superuser.
  if ((mode & 0o222) === 0) throw errors.fileReadOnly();
  fs.accessSync(file, fs.constants.W_OK);

  const draft = join(dirname(file), `.assertpoint-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, content, { flag: 'wx', mode, flush: true });
    const written = fs.statSync(draft);
    if (nlink === 1 && written.uid === uid && written.gid === gid) {
      fs.chmodSync(draft, mode);
      fs.renameSync(draft, file);
      return;
    }
  } finally {
    fs.rmSync(draft, { force: true });
  }
  // A rename would break hard links or change the owner. Writing the draft has shown that the disk has room.
  overwrite(file, content);
}

function overwrite(file: string, content: Buffer): void {
  const write = (bytes: Buffer) => {
    fs.writeFileSync(file, bytes, { flag: 'r+', flush: true });
    fs.truncateSync(file, bytes.length);
  };
  const original = fs.readFileSync(file);
  try {
    write(content);
  } catch (error) {
    write(original);
    throw error;
  }
}
