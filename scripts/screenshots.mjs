// Takes the pictures in media/screenshots from the installed VSIX, by the steps in test/ui/screenshots.ts.
import { build } from './build/index.mjs';
import { main, run } from './setup/command.mjs';
import { root } from './setup/paths.mjs';

await main(async () => {
  await build();
  const args = ['node_modules/@playwright/test/cli.js', 'test', '-c', 'test/ui/screenshots.config.mjs'];
  console.log(await run(process.execPath, args, { cwd: root }));
});
