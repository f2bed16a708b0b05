// Installs code-server, which holds VS Code's real workbench and extension host, from npm alone.
import fs from 'node:fs';
import path from 'node:path';
import { npm, onPath, SetupError, windows } from './command.mjs';
import { cache } from './paths.mjs';
import { ensureFolder } from './stamp.mjs';

const codeServerVersion = '4.139.1';
const nodeVersion = '24.24.0';

function requireBuildTools() {
  if (windows) {
    throw new SetupError('code-server does not run on Windows: use desktop VS Code, or run this in WSL.');
  }
  const kerberos = process.platform !== 'linux' || onPath('krb5-config', 'krb5-config.mit');
  const missing = [
    !onPath('g++', 'c++') && 'g++',
    !onPath('make') && 'make',
    !kerberos && 'libkrb5-dev',
  ].filter(Boolean);
  if (missing.length > 0) {
    throw new SetupError(`code-server needs system packages: apt-get install ${missing.join(' ')}`);
  }
}

/** The Node that code-server needs. Its package has the headers too, so node-gyp downloads nothing. */
async function ensureNode() {
  const appleSilicon = process.platform === 'darwin' && process.arch === 'arm64';
  const name = `node-${appleSilicon ? 'bin-' : ''}${process.platform}-${process.arch}`;
  const folder = path.join(cache, 'node');
  await ensureFolder(folder, [name, nodeVersion], async () => {
    requireBuildTools();
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
    await npm(['install', '--ignore-scripts', `${name}@${nodeVersion}`], { cwd: folder });
  });
  return path.join(folder, 'node_modules', name);
}

/** Gives the command line that starts code-server. */
export async function ensureCodeServer() {
  const nodeHome = await ensureNode();
  const node = path.join(nodeHome, 'bin', 'node');
  const folder = path.join(cache, 'code-server');
  const home = path.join(folder, 'node_modules', 'code-server');
  await ensureFolder(folder, [codeServerVersion, nodeVersion], async () => {
    requireBuildTools();
    console.log(`Installing code-server ${codeServerVersion} into .cache (once; a few minutes)`);
    const env = {
      ...process.env,
      PATH: path.dirname(node) + path.delimiter + process.env.PATH,
      npm_config_nodedir: nodeHome,
    };
    const npmIn = (cwd, ...args) => npm(args, { node, env, cwd });
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
    await npmIn(folder, 'install', '--ignore-scripts', `code-server@${codeServerVersion}`);
    await npmIn(path.join(home, 'lib/vscode'), 'install', '--omit=dev');
    await npmIn(path.join(home, 'lib/vscode/extensions'), 'install', '--omit=dev', '--ignore-scripts');
    await npmIn(folder, 'rebuild', 'argon2');
  });
  return { node, entry: path.join(home, 'out/node/entry.js') };
}
