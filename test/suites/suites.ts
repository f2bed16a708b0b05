// Checks out published test suites, for the benchmark and the parity check. They are unpacked into .cache, never committed.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { probe, run } from '../../scripts/setup/command.mjs';
import { pip } from '../../scripts/setup/python.mjs';
import { ensureFolder } from '../../scripts/setup/stamp.mjs';
import { Project } from '../support/project';
import { ensureOwnPython, ensurePython, suitesCache } from './environments';
import type { Suite } from './table';

export { ensurePython } from './environments';
export { suites, type Suite } from './table';

export interface Checkout {
  project: Project;
  framework: 'pytest' | 'unittest';
  env: Record<string, string>;
  /** Further launch attributes for its Debug runs. */
  attributes?: object;
}

async function ensureUnpacked(name: string, version: string, python: string): Promise<string> {
  const home = path.join(suitesCache, `${name}-${version}`);
  await ensureFolder(home, [version], async () => {
    await pip(python, [
      'download',
      '--no-deps',
      `--no-binary=${name}`,
      '--dest',
      home,
      `${name}==${version}`,
    ]);
    await run(python, ['-m', 'tarfile', '--extract', readdirSync(home)[0], '.'], { cwd: home });
  });
  return path.join(
    home,
    readdirSync(home, { withFileTypes: true }).find((entry) => entry.isDirectory())!.name,
  );
}

function installedFolder(name: string, python: string): string {
  const packages = probe(python, ['-c', 'import sysconfig; print(sysconfig.get_path("platlib"))']);
  return path.join(packages!, name);
}

/** `python` has the suite installed, or else downloads it with pip. */
export async function checkOut(suite: Suite, python: string): Promise<Checkout> {
  const { name, version, framework = 'pytest', needs, options = '', leftOut, files = {} } = suite;
  const env = {
    PYTEST_DISABLE_PLUGIN_AUTOLOAD: needs ? '' : '1',
    // This folder holds the plugins.
    PYTHONPATH: ['src', '.', __dirname].join(path.delimiter),
    PYTHONHASHSEED: '0',
    PYTHONDONTWRITEBYTECODE: '',
  };
  if (!version) return { project: new Project({}), framework: 'unittest', env: { ...env, PYTHONPATH: '' } };
  const project = new Project({}, name);
  if (suite.isInstalled) project.copyFrom(installedFolder(name, python), name);
  else project.copyFrom(await ensureUnpacked(name, version, python));
  for (const [file, content] of Object.entries(files)) project.write(file, content);
  const filter = leftOut ? ` -k "not (${leftOut.join(' or ')})"` : '';
  return { project, framework, env: { ...env, PYTEST_ADDOPTS: `-p fixed_random ${options}${filter}` } };
}

/** A checkout, with the Python that its tests need. */
export async function prepare(suite: Suite, minor?: number) {
  const { name, version, needs } = suite;
  const shared = await ensurePython(minor);
  const python = needs ? await ensureOwnPython(name, [`${name}==${version}`, ...needs], minor) : shared;
  return { python, checkout: await checkOut(suite, suite.isInstalled ? python : shared) };
}
