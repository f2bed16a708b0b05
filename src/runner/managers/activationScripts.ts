// Runs an environment's activation scripts in a shell, and reads the variables that they leave.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import * as errors from '../../protocol/errors';
import { makeCacheFolder } from '../environment/cacheFolder';
import { runtimeFolder } from '../environment/runtimeFolder';
import { withVariables } from '../environment/variables';
import { endTree } from '../process/processTree';

export interface Scripts {
  files: string[];
  /** These assignments are made after the files have run. The shell expands their values. */
  assignments: Record<string, string>;
}

interface Options {
  cwd: string;
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
}

const isWindows = process.platform === 'win32';
const timeoutSeconds = 120;
const mark = 'assertpoint-variables';
const printVariables = `import json, os; print(); print('${mark}', json.dumps(dict(os.environ)))`;
/** The shell and Python set these for themselves. */
const incidental = ['_', 'SHLVL', 'PWD', 'OLDPWD', 'PROMPT', 'LC_CTYPE'];
const word = (index: number) => `ASSERTPOINT_WORD_${index}`;

/**
 * Paths are passed as variables, the interpreter's first, so that the shell reads none of their characters as
 * syntax.
 */
function scriptText({ files, assignments }: Scripts): string {
  const paths = files.map((_, index) => word(index + 1));
  const pairs = Object.entries(assignments);
  const lines = isWindows
    ? [
        '@echo off',
        ...paths.map((name) => `call "%${name}%"`),
        'chcp 65001 >nul',
        ...pairs.map(([name, value]) => `set "${name}=${value}"`),
        `"%${word(0)}%" -I -S -c "${printVariables}"`,
      ]
    : [
        ...paths.map((name) => `. "$${name}"`),
        ...pairs.map(([name, value]) => `export ${name}="${value.replaceAll('"', '\\"')}"`),
        `"$${word(0)}" -I -S -c "${printVariables}"`,
      ];
  return lines.map((line) => line + (isWindows ? '\r\n' : '\n')).join('');
}

/**
 * Resolves to the shell's output. A daemon that a script has started may keep the pipes open, so the marker
 * line ends the wait.
 */
function runShell(
  file: string,
  python: string,
  { cwd, env, signal }: Options,
): Promise<{ variables?: string; output: string }> {
  // conda's packages write their scripts for bash.
  const posixShell = existsSync('/bin/bash') ? '/bin/bash' : '/bin/sh';
  const inJob = [python, '-I', '-S', path.join(runtimeFolder, 'in_job.py')];
  const [command = '', ...args] = isWindows ? inJob : [posixShell];
  const child = spawn(command, [...args, file], {
    ...{ cwd, env, detached: !isWindows, windowsHide: true },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const printed = { stdout: '', stderr: '' };
  let giveUp = () => {};
  let deadline: NodeJS.Timeout | undefined;
  return new Promise<string | undefined>((resolve, reject) => {
    giveUp = () => {
      if (child.pid !== undefined && child.exitCode === null) void endTree(child.pid);
      printed.stderr += `\n(The scripts were ended, by Stop or after ${timeoutSeconds} seconds.)`;
      resolve(undefined);
    };
    deadline = setTimeout(giveUp, timeoutSeconds * 1000);
    signal.addEventListener('abort', giveUp);
    if (signal.aborted) giveUp();
    child.on('error', reject).on('close', () => resolve(undefined));
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        printed[stream] += text;
        const found = new RegExp(`^${mark} (.*)\\r?\\n`, 'm').exec(printed.stdout);
        if (found) resolve(found[1]);
      });
  })
    .then((variables) => ({ variables, output: (printed.stdout + printed.stderr).trim() }))
    .finally(() => {
      clearTimeout(deadline);
      signal.removeEventListener('abort', giveUp);
      child.stdout.destroy();
      child.stderr.destroy();
    });
}

function makeScratchFolder(options: Options): Promise<string> {
  const makeIn = (parent: string) => mkdtemp(path.join(parent, 'assertpoint-'));
  return makeIn(tmpdir())
    .catch(() => makeIn(makeCacheFolder(options)))
    .catch(() => {
      throw errors.activationNeedsFolder(tmpdir());
    });
}

export async function runScripts(
  scripts: Scripts,
  python: string,
  options: Options,
): Promise<NodeJS.ProcessEnv> {
  const words = Object.fromEntries([python, ...scripts.files].map((value, index) => [word(index), value]));
  const folder = await makeScratchFolder(options);
  try {
    const file = path.join(folder, isWindows ? 'activate.bat' : 'activate.sh');
    await writeFile(file, scriptText(scripts));
    const { variables, output } = await runShell(file, python, {
      ...options,
      env: { ...options.env, ...words },
    });
    if (options.signal.aborted) return options.env;
    if (variables === undefined) {
      throw errors.activationFailed(python, scripts.files, output.slice(-2000));
    }
    const restored = [...incidental, ...Object.keys(words)].map(
      (name) => [name, options.env[name] ?? null] as const,
    );
    return withVariables(JSON.parse(variables) as NodeJS.ProcessEnv, Object.fromEntries(restored));
  } finally {
    await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}
