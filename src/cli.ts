// The entry of the `assertpoint` command. It is small, because Node compiles it anew at each start.
import path from 'node:path';
import { runWithCodeCache } from './cli/codeCache';

runWithCodeCache(path.join(__dirname, 'commands.js'), process.argv[2] === 'dap' ? 'dap' : 'run');
