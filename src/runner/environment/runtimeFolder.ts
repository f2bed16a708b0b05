import { readFileSync } from 'node:fs';
import path from 'node:path';

/** The build puts the runtime beside the bundles. */
export const runtimeFolder = path.join(__dirname, 'runtime');

/** The stamp changes with the runtime and with debugpy. The build computes it. */
export const runtimeStamp = () => readFileSync(path.join(runtimeFolder, 'stamp.txt'), 'utf8');
