// Takes the pictures in media/screenshots from the installed VSIX, by test/ui/screenshots.ts and animation.ts.
import { build } from './build/index.mjs';
import { main, run } from './setup/command.mjs';
import { root } from './setup/paths.mjs';

await main(async () => {
  await build();
  const args = ['node_modules/@playwright/test/cli.js', 'test', '-c', 'test/ui/screenshots.config.mjs'];
  console.log(await run(process.execPath, [...args, ...process.argv.slice(2)], { cwd: root }));
});
