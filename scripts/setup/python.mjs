// Finds the machine's Pythons and makes virtual environments from them.
import fs from 'node:fs';
import path from 'node:path';
import { allOnPath, probe, run, SetupError, windows } from './command.mjs';
import { installAdvice } from './packageManager.mjs';
import { cache, root } from './paths.mjs';
import { ensureFolder } from './stamp.mjs';

const oldestMinor = 10;
export const wantedPython = `Python 3.${oldestMinor} or newer`;
const question =
  'import platform as p, sys; print(p.python_implementation(), p.python_version(), sys.executable)';

function describe(command) {
  const answer = /^CPython (3\.(\d+)\.\d+) (.+)$/.exec(probe(command, ['-c', question]) ?? '');
  if (!answer || Number(answer[2]) < oldestMinor) return undefined;
  return { version: answer[1], minor: Number(answer[2]), path: answer[3] };
}

function pyenvPythons() {
  const versions = path.join(probe('pyenv', ['root']) ?? '', 'versions');
  if (!path.isAbsolute(versions) || !fs.existsSync(versions)) return [];
  return fs.readdirSync(versions).map((name) => path.join(versions, name, 'bin', 'python'));
}

/** The supported Pythons on PATH and in pyenv, one a minor version, oldest first. */
export function allPythons() {
  const versioned = Array.from({ length: 10 }, (_, index) => `python3.${oldestMinor + index}`);
  const commands = [...pyenvPythons(), ...['python3', 'python', ...versioned].flatMap(allOnPath)];
  const byMinor = new Map();
  for (const python of commands.map(describe)) {
    if (python && !byMinor.has(python.minor)) byMinor.set(python.minor, python);
  }
  return [...byMinor.values()].sort((a, b) => a.minor - b.minor);
}

export function findPython() {
  return describe('python3') ?? describe('python') ?? allPythons().at(-1);
}

export function defaultPython() {
  const python = findPython();
  if (python) return python;
  throw new SetupError(`Missing: ${wantedPython}.\n${installAdvice(['python3', 'python3-venv'])}`);
}

/** Some features need a recent Python, so only the newest can run every test. */
export const newestPython = () => allPythons().at(-1) ?? defaultPython();

export const hasVenvModule = (python) => probe(python.path, ['-c', 'import ensurepip']) !== undefined;
export const venvPackage = (python) => `python3.${python.minor}-venv`;

export function pip(python, args) {
  return run(python, ['-m', 'pip', '--disable-pip-version-check', ...args]);
}

export function withIncludes(requirements) {
  const text = fs.readFileSync(requirements, 'utf8');
  return text.replace(/^-r (.+)$/gm, (_, name) => withIncludes(path.join(path.dirname(requirements), name)));
}

/** Gives the interpreter of a virtual environment in `folder` that holds `requirements`, if any. */
export async function ensureVenv(folder, base, requirements) {
  const python = path.join(folder, windows ? 'Scripts/python.exe' : 'bin/python');
  await ensureFolder(folder, [folder, base.version], async () => {
    if (!hasVenvModule(base)) {
      throw new SetupError(`${base.path} has no venv module.\n${installAdvice([venvPackage(base)])}`);
    }
    console.log(`Making ${path.relative(root, folder)} with Python ${base.version}`);
    await run(base.path, ['-m', 'venv', folder]);
  });
  if (requirements) {
    // A change of requirements is installed in place, which is quick and spares whatever runs there.
    await ensureFolder(path.join(folder, 'requirements'), withIncludes(requirements), () => {
      console.log(`Installing ${path.relative(root, requirements)}`);
      return pip(python, ['install', '-r', requirements]);
    });
  }
  return python;
}

/** `name` is that of a file in scripts/requirements. */
export function ensureTestVenv(name = 'main', base = newestPython()) {
  const names = {
    main: 'venv',
    between: `venv-3.${base.minor}`,
    libraries: `venv-libraries-3.${base.minor}`,
  };
  const folder = path.join(cache, names[name] ?? `venv-${name}`);
  return ensureVenv(folder, base, path.join(root, 'scripts', 'requirements', `${name}.txt`));
}
