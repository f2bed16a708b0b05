// Published test suites, for the benchmark and the parity check. They are unpacked into .cache, never committed.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { run, SetupError } from '../../scripts/setup/command.mjs';
import { allPythons, ensureVenv, pip } from '../../scripts/setup/python.mjs';
import { ensureFolder } from '../../scripts/setup/stamp.mjs';
import { Project, repository } from '../support/project';

export interface Suite {
  name: string;
  /** Its sdist on PyPI. Without one, the suite is a part of CPython's `test` package. */
  version?: string;
  tests: string[];
  /** For pytest, which loads no plugin by itself here. */
  options?: string;
  /** Where bugs are planted, and the tests that are then run. */
  planting?: { source: string; tests?: string[]; bugs: number };
}

export const suites: Suite[] = [
  { name: 'toolz', version: '1.2.0', tests: ['toolz'], planting: { source: 'toolz', bugs: 35 } },
  {
    name: 'click',
    version: '8.5.1',
    tests: ['tests'],
    planting: {
      source: 'src/click/core.py',
      tests: ['tests/test_basic.py', 'tests/test_arguments.py', 'tests/test_commands.py'],
      bugs: 20,
    },
  },
  {
    name: 'more-itertools',
    version: '11.2.1',
    tests: ['tests'],
    planting: {
      source: 'more_itertools/recipes.py',
      tests: ['tests/test_recipes.py', '-k', 'not Prime and not Factor and not Sieve'],
      bugs: 10,
    },
  },
  {
    name: 'attrs',
    options: '-p _hypothesis_pytestplugin',
    version: '26.1.0',
    tests: ['tests'],
    planting: { source: 'src/attr/validators.py', tests: ['tests/test_validators.py'], bugs: 10 },
  },
  { name: 'tenacity', version: '9.2.1', tests: ['tests'], planting: { source: 'tenacity', bugs: 10 } },
  {
    name: 'janus',
    options: '-p pytest_asyncio.plugin -o addopts=',
    version: '2.1.1',
    tests: ['tests/test_async.py', 'tests/test_mixed.py', 'tests/test_sync.py'],
  },
  {
    name: 'cachetools',
    version: '8.0.5',
    tests: ['tests'],
    planting: { source: 'src/cachetools/__init__.py', tests: ['tests', '-k', 'not Thread'], bugs: 15 },
  },
  {
    name: 'packaging',
    version: '26.4',
    tests: ['tests/test_markers.py', 'tests/test_requirements.py', 'tests/test_specifiers.py'],
  },
  { name: 'test_threading', tests: ['test.test_threading'] },
  { name: 'test_concurrent_futures', tests: ['test.test_concurrent_futures'] },
  { name: 'test_unittest', tests: ['test.test_unittest'] },
];

const folder = path.join(repository, '.cache/suites');

/** An environment with what the suites need, and with stock debugpy. */
export function ensurePython(minor?: number): Promise<string> {
  const found = allPythons();
  const base = minor ? found.find((each: { minor: number }) => each.minor === minor) : found.at(-1);
  if (!base) throw new SetupError(`Python 3.${minor} is missing: install it, for instance with pyenv.`);
  const requirements = path.join(repository, 'scripts/requirements/suites.txt');
  return ensureVenv(path.join(folder, `venv-3.${base.minor}`), base, requirements);
}

export interface Checkout {
  project: Project;
  framework: 'pytest' | 'unittest';
  env: Record<string, string>;
}

export async function checkOut({ name, version, options = '' }: Suite, python: string): Promise<Checkout> {
  // This folder holds the plugins.
  const env = {
    PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
    PYTHONPATH: ['src', '.', __dirname].join(path.delimiter),
    PYTHONHASHSEED: '0',
    PYTHONDONTWRITEBYTECODE: '',
  };
  if (!version) return { project: new Project({}), framework: 'unittest', env: { ...env, PYTHONPATH: '' } };
  const home = path.join(folder, name);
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
  const unpacked = readdirSync(home, { withFileTypes: true }).find((entry) => entry.isDirectory())!;
  const project = new Project({}, name);
  project.copyFrom(path.join(home, unpacked.name));
  return { project, framework: 'pytest', env: { ...env, PYTEST_ADDOPTS: `-p fixed_random ${options}` } };
}
