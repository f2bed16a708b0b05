import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ensureCodeServer } from '../setup/codeServer.mjs';
import { run, SetupError } from '../setup/command.mjs';
import { endTree, killTree } from './processTree.mjs';
import { ensureProfile } from './profile.mjs';

const fixedArguments = [
  '--disable-telemetry',
  '--disable-update-check',
  '--disable-workspace-trust',
  '--disable-proxy',
  '--disable-getting-started-override',
];

// Each would override the address or the password, or send the call to the editor that we run in.
const foreignVariables = ['PORT', 'CODE_SERVER_HOST', 'PASSWORD', 'HASHED_PASSWORD', 'VSCODE_IPC_HOOK_CLI'];

function listeningAddress(child, log) {
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk) => {
      log.write(chunk);
      if (output === undefined) return;
      output += chunk;
      const address = /HTTP server listening on (http:\S+)\s/.exec(output)?.[1];
      if (!address) return;
      output = undefined;
      resolve(address);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('error', reject);
    child.on('exit', () => reject(new SetupError(`${output}\ncode-server ended before it listened.`)));
  });
}

/**
 * Starts code-server on loopback with the profile in `profile`, after installing `vsix` there if it is given.
 * Without a `password` it asks for none.
 */
export async function startCodeServer({ profile, settings, vsix, password, port = 0, args = [], env = {} }) {
  const { node, entry } = await ensureCodeServer();
  const config = path.join(profile, 'config.yaml');
  const common = [entry, '--config', config, ...ensureProfile(profile, settings)];
  const auth = password ? { auth: 'password', password } : { auth: 'none' };
  fs.writeFileSync(config, JSON.stringify({ 'bind-addr': `127.0.0.1:${port}`, ...auth }), { mode: 0o600 });

  // code-server keeps its own log and heartbeat under XDG_DATA_HOME.
  const environment = { ...process.env, ...env, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: profile };
  for (const name of foreignVariables) delete environment[name];
  if (vsix) await run(node, [...common, '--install-extension', vsix, '--force'], { env: environment });

  const child = spawn(node, [...common, ...fixedArguments, ...args], {
    env: environment,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const lastResort = () => killTree(child.pid);
  process.prependListener('exit', lastResort);
  const exited = new Promise((resolve) => child.on('exit', resolve));
  const url = await listeningAddress(child, fs.createWriteStream(path.join(profile, 'server.log')));
  return {
    url,
    exited,
    async stop() {
      await endTree(child.pid);
      process.off('exit', lastResort);
    },
  };
}
