import { readFileSync } from 'node:fs';
import path from 'node:path';

/** The build puts it beside the bundles. */
export const runtimeFolder = path.join(__dirname, 'runtime');

/** It changes with the runtime and with debugpy. The build works it out. */
export const runtimeStamp = () => readFileSync(path.join(runtimeFolder, 'stamp.txt'), 'utf8');
