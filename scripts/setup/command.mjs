// Runs the tools that set-up needs. Only Node's own modules: this has to work before `npm ci`.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const windows = process.platform === 'win32';

/** Binaries that npm has for Linux need it. Alpine has musl. */
export function hasGlibc() {
  // The network part of the report looks up host names, which can take seconds.
  process.report.excludeNetwork = true;
  return 'glibcVersionRuntime' in process.report.getReport().header;
}

/** A fault that the user can fix. It is shown without a stack. */
export class SetupError extends Error {}

/** Runs a script's body, and reports a SetupError by its message alone. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    const expected = error instanceof SetupError || error.code?.startsWith?.('ERR_PARSE_ARGS');
    console.error(expected ? error.message : error);
    process.exitCode = 1;
  }
}

export function onStopSignal(handler) {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, handler);
}

/** Every file of this name on PATH, in order. */
export function allOnPath(name) {
  const suffixes = windows ? ['.exe', '.cmd'] : [''];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter(Boolean)
    .flatMap((folder) => suffixes.map((suffix) => path.join(folder, name + suffix)))
    .filter((file) => fs.existsSync(file) && fs.statSync(file).isFile());
}

export function onPath(...names) {
  return names.flatMap(allOnPath)[0];
}

/** What a short command prints, or undefined if it fails. */
export function probe(command, args, options = {}) {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8', ...options });
  return status === 0 ? stdout.trim() : undefined;
}

/** Runs a command to its end. What it printed shows only if it fails. */
export function run(command, args, options = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    child.stderr.on('data', (chunk) => (output += chunk));
    child.on('error', (error) => reject(new SetupError(`Could not start ${command}: ${error.message}`)));
    child.on('close', (code, signal) => {
      if (code === 0) return resolve(output);
      const tail = output.trimEnd().split('\n').slice(-40).join('\n');
      reject(new SetupError(`${tail}\n\`${[command, ...args].join(' ')}\` ended with ${signal ?? code}.`));
    });
  });
}

/**
 * Runs npm through its script, since Windows cannot start npm.cmd without a shell.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions & { node?: string }} [options]
 */
export function npm(args, { node = process.execPath, env = process.env, ...options } = {}) {
  const found = onPath('npm');
  const script = [
    process.env.npm_execpath,
    found && fs.realpathSync(found),
    path.join(path.dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js'),
  ].find((file) => file?.endsWith('npm-cli.js') && fs.existsSync(file));
  const all = [...args, '--no-audit', '--no-fund'];
  // `npm run` exports its own project's folder, which would redirect an install elsewhere.
  const settings = { ...options, env: { ...env, npm_config_local_prefix: undefined } };
  return script ? run(node, [script, ...all], settings) : run('npm', all, settings);
}
