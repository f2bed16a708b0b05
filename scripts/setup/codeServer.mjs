// Installs code-server, which holds VS Code's real workbench and extension host, from npm alone.
import fs from 'node:fs';
import path from 'node:path';
import { hasGlibc, npm, SetupError, windows } from './command.mjs';
import { cache } from './paths.mjs';
import { ensureFolder, isFilled } from './stamp.mjs';
import { compiler, ensureSystemTools, make, ps, python } from './systemTools.mjs';

const codeServerVersion = '4.139.1';
const nodeVersion = '24.24.0';
const versions = [codeServerVersion, nodeVersion];
const folder = path.join(cache, 'code-server');

const leftOut = [
  // It needs system headers, and is loaded only for a proxy that asks for Kerberos.
  'kerberos',
  // It takes minutes to compile, and is loaded only for chat agents.
  '@vscode/sqlite3',
];

/** What `ensureCodeServer` needs of the system. Throws where code-server cannot run. */
export function codeServerNeeds() {
  if (windows) {
    throw new SetupError('code-server does not run on Windows: use desktop VS Code, or run this in WSL.');
  }
  if (process.platform === 'linux' && !hasGlibc()) {
    throw new SetupError(
      'code-server needs a Linux with glibc: run this in a Debian container, for example.',
    );
  }
  return isFilled(folder, versions) ? [ps] : [ps, compiler, make, python];
}

/** The Node that code-server needs. Its package has the headers too, so node-gyp downloads nothing. */
async function ensureNode() {
  const appleSilicon = process.platform === 'darwin' && process.arch === 'arm64';
  const name = `node-${appleSilicon ? 'bin-' : ''}${process.platform}-${process.arch}`;
  const nodeFolder = path.join(cache, 'node');
  await ensureFolder(nodeFolder, [name, nodeVersion], async () => {
    fs.writeFileSync(path.join(nodeFolder, 'package.json'), '{ "private": true }\n');
    await npm(['install', '--ignore-scripts', `${name}@${nodeVersion}`], { cwd: nodeFolder });
  });
  return path.join(nodeFolder, 'node_modules', name);
}

/** Gives the command line that starts code-server. */
export async function ensureCodeServer() {
  await ensureSystemTools(codeServerNeeds());
  const nodeHome = await ensureNode();
  const node = path.join(nodeHome, 'bin', 'node');
  const home = path.join(folder, 'node_modules', 'code-server');
  await ensureFolder(folder, versions, async () => {
    console.log(`Installing code-server ${codeServerVersion} into .cache (once; a few minutes)`);
    const env = {
      ...process.env,
      PATH: path.dirname(node) + path.delimiter + process.env.PATH,
      npm_config_nodedir: nodeHome,
      // node-gyp compiles on one core unless it is told otherwise.
      JOBS: 'max',
    };
    const npmIn = (cwd, ...args) => npm(args, { node, env, cwd });
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
    await npmIn(folder, 'install', '--ignore-scripts', `code-server@${codeServerVersion}`);
    const vscode = path.join(home, 'lib/vscode');
    await npmIn(vscode, 'install', '--omit=dev', '--ignore-scripts');
    for (const name of leftOut) fs.rmSync(path.join(vscode, 'node_modules', name), { recursive: true });
    await npmIn(vscode, 'rebuild');
    await npmIn(path.join(vscode, 'extensions'), 'install', '--omit=dev', '--ignore-scripts');
    await npmIn(folder, 'rebuild', 'argon2');
  });
  return { node, entry: path.join(home, 'out/node/entry.js') };
}
