import fs from 'node:fs';
import path from 'node:path';
import { build } from './build/index.mjs';
import { packVsix } from './build/vsix.mjs';
import { main } from './setup/command.mjs';
import { root } from './setup/paths.mjs';

await main(async () => {
  await build();
  const vsix = await packVsix(root);
  console.log(`${path.relative(root, vsix)} (${(fs.statSync(vsix).size / 1e6).toFixed(1)} MB)`);
});
