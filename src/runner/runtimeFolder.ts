import path from 'node:path';

/** The build puts it beside the bundles. */
export const runtimeFolder = path.join(__dirname, 'runtime');
