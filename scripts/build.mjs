import { build } from './build/index.mjs';
import { main } from './setup/command.mjs';

await main(build);
