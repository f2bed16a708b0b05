import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

export function sha256(data) {
  return createHash('sha256').update(data).digest('hex');
}

const stampOf = (folder) => path.join(folder, '.stamp');
const digestOf = (inputs) => sha256(JSON.stringify(inputs));

export function isFilled(folder, inputs) {
  return fs.existsSync(stampOf(folder)) && fs.readFileSync(stampOf(folder), 'utf8') === digestOf(inputs);
}

/**
 * Fills `folder` anew unless it was last filled, to the end, from the same `inputs`.
 * The stamp is written last, so an interrupted set-up is repeated.
 */
export async function ensureFolder(folder, inputs, fill) {
  if (isFilled(folder, inputs)) return;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  await fill();
  fs.writeFileSync(stampOf(folder), digestOf(inputs));
}
