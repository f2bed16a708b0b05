import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

export function sha256(data) {
  return createHash('sha256').update(data).digest('hex');
}

/**
 * Fills `folder` anew unless it was last filled, to the end, from the same `inputs`.
 * The stamp is written last, so an interrupted set-up is repeated.
 */
export async function ensureFolder(folder, inputs, fill) {
  const stamp = path.join(folder, '.stamp');
  const digest = sha256(JSON.stringify(inputs));
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  await fill();
  fs.writeFileSync(stamp, digest);
}
