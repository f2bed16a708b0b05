// The Python environments that suites run in.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { run, SetupError } from '../../scripts/setup/command.mjs';
import { allPythons, ensureVenv } from '../../scripts/setup/python.mjs';
import { ensureFolder } from '../../scripts/setup/stamp.mjs';
import { repository } from '../support/project';

export const suitesCache = path.join(repository, '.cache/suites');

const requirementsFile = (name: string) => path.join(repository, `scripts/requirements/${name}.txt`);

export const indirectPins = () => readFileSync(requirementsFile('indirect'), 'utf8');

const packageOf = (requirement: string) => requirement.split('==')[0]!.toLowerCase();

/** A suite's own pin wins over the common one. */
function pinsBeside(needs: string[]): string {
  const own = new Set(needs.map(packageOf));
  return indirectPins()
    .split('\n')
    .filter((pin) => !own.has(packageOf(pin)))
    .join('\n');
}

let found: ReturnType<typeof allPythons> | undefined;

function basePython(minor?: number) {
  found ??= allPythons();
  const base = minor ? found.find((each: { minor: number }) => each.minor === minor) : found.at(-1);
  if (!base) throw new SetupError(`Python 3.${minor} is missing: install it, for instance with pyenv.`);
  return base;
}

/** The benchmark's environment, with what the suites that share it need, and with stock debugpy. */
export function ensurePython(minor?: number): Promise<string> {
  const base = basePython(minor);
  return ensureVenv(path.join(suitesCache, `venv-3.${base.minor}`), base, requirementsFile('suites'));
}

/** An environment with nothing but `needs` and what they depend on. */
export async function ensureOwnPython(name: string, needs: string[], minor?: number): Promise<string> {
  const base = basePython(minor);
  const folder = path.join(suitesCache, `own-3.${base.minor}`, name);
  const python = path.join(folder, 'bin/python');
  await ensureFolder(folder, [folder, base.version, needs, indirectPins()], async () => {
    const installer = await ensureVenv(path.join(suitesCache, 'uv'), basePython(), requirementsFile('uv'));
    const uv = (...args: string[]) => run(installer, ['-m', 'uv', ...args]);
    await uv('venv', '--no-project', '--python', base.path, folder);
    const constraints = path.join(folder, 'constraints.txt');
    writeFileSync(constraints, pinsBeside(needs));
    await uv('pip', 'install', '--python', python, '--constraint', constraints, ...needs);
  });
  return python;
}
