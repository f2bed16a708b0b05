// Each stage gives its steps. A step with a `report` counts as the tests in it, any other as one check.
// Steps in a list of their own run at once, since each uses only one core.
import fs from 'node:fs';
import path from 'node:path';
import { chromiumNeeds, ensureChromium } from '../setup/chromium.mjs';
import { codeServerNeeds, ensureCodeServer } from '../setup/codeServer.mjs';
import { probe, SetupError, windows } from '../setup/command.mjs';
import { results, root } from '../setup/paths.mjs';
import { ensurePyodide } from '../setup/pyodide.mjs';
import { allPythons, ensureTestVenv, newestPython } from '../setup/python.mjs';
import * as tools from '../setup/systemTools.mjs';
import { inWine, wineNeeds } from '../setup/wine.mjs';
import { vscodeForHostTests } from '../vscode/testServer.mjs';
import { prepareWine, windowsTests } from './windows.mjs';

const node = (name, script, ...args) => ({ name, command: process.execPath, args: [script, ...args] });
const pythonModule = (name, python, ...args) => ({ name, command: python, args: ['-m', ...args] });
const reportOf = (name) => path.join(results, `${name.replace(/\W+/g, '-')}.xml`);

const reportersFor = (report) => [
  ...['--test-reporter=spec', '--test-reporter-destination=stdout'],
  ...['--test-reporter=junit', `--test-reporter-destination=${report}`],
];

function nodeTests(name, folder, env, only = /(?:)/) {
  const names = fs.existsSync(path.join(root, folder))
    ? fs.readdirSync(path.join(root, folder), { recursive: true })
    : [];
  const files = names
    .filter((file) => /\.test\.tsx?$/.test(file) && only.test(file))
    .map((file) => path.join(folder, file));
  // Given no file, Node would look for tests everywhere.
  if (files.length === 0) throw new SetupError(`There is no *.test.ts file in ${folder}.`);
  const report = reportOf(name);
  const limits = ['--test-concurrency=3', '--test-timeout=300000'];
  return {
    ...node(name, '--import=tsx', '--test', ...limits, ...reportersFor(report), ...files.sort()),
    env,
    report,
  };
}

function runtimeTests(name, ...[command, ...pytest]) {
  const report = reportOf(name);
  const junit = `--junitxml=${path.relative(root, report).replaceAll(path.sep, '/')}`;
  return { name, command, args: [...pytest, 'test/runtime', '-q', '-p', 'no:cacheprovider', junit], report };
}

// Node would parse the certificates at each of a thousand starts, and these tests use no network.
const adapterTests = (name, python, only) =>
  nodeTests(name, 'test/adapter', { ASSERTPOINT_TEST_PYTHON: python, NODE_EXTRA_CA_CERTS: undefined }, only);

async function uiTests(name, filter) {
  // Here a failed set-up is one message. From Playwright it would come with a stack.
  await ensureChromium();
  await ensureCodeServer();
  const step = node(name, 'node_modules/@playwright/test/cli.js', 'test', '-c', 'test/ui', filter);
  return { ...step, report: path.join(results, 'ui', 'junit.xml') };
}

// The matrix repeats only these, to keep CI short. Name an interpreter in ASSERTPOINT_TEST_PYTHON to run them all.
// The hooks of the last three follow the source of the standard library, which differs between Pythons.
const core = ['pauses', 'debugger', 'stepping', 'rewindTruth', 'workers', 'background', 'restartTest'];
const filesNamed = (names) => new RegExp(`^(${names.join('|')})\\.`);

/** The file in scripts/requirements, its pytest, and the tests to repeat. */
function matrixRow(index, count) {
  if (index === 0) return ['oldest', '7.4', [...core, 'plugins', 'edits']];
  if (index === count - 1) return ['previous', '8', [...core, 'plugins', 'xdist', 'edits', 'rewind']];
  return ['between', '7.4.0', core];
}

export const quickStages = ['lint', 'types', 'unit', 'runtime'];
/** They run only when they are named. `.ci/run` names the first four. */
export const stagesOnRequest = ['pyodide', 'matrix', 'parity', 'published', 'windows', 'managers'];

/** What a stage needs of the system. */
export function needsOf(stage) {
  const inBrowser =
    ['ui', 'published'].includes(stage) || (stage === 'host' && vscodeForHostTests() === 'code-server');
  return [
    tools.python,
    ...(windows || quickStages.includes(stage) ? [] : [tools.ps]),
    ...(stage === 'package' ? [tools.git] : []),
    ...(stage === 'windows' && !windows ? wineNeeds() : []),
    ...(stage === 'remote' ? [tools.ssh, tools.sshd] : []),
    ...(['remote', 'ui'].includes(stage) && process.platform === 'linux' ? [tools.unshare] : []),
    ...(inBrowser ? [...codeServerNeeds(), ...chromiumNeeds()] : []),
  ];
}

export const stages = {
  async lint() {
    const python = await ensureTestVenv();
    const linters = [
      node('prettier', 'node_modules/prettier/bin/prettier.cjs', '--check', '.'),
      node('eslint', 'node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.'),
      node('dependency-cruiser', 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs', 'src'),
      {
        name: 'import-linter',
        command: path.join(path.dirname(python), 'lint-imports'),
        args: ['--no-cache', '--no-logo'],
        env: { PYTHONPATH: path.join(root, 'src', 'runtime') },
      },
      pythonModule('ruff check', python, 'ruff', 'check'),
      pythonModule('ruff format', python, 'ruff', 'format', '--check'),
    ];
    return [linters];
  },

  async types() {
    const tsc = node('tsc', 'node_modules/typescript/bin/tsc', '--project', 'test');
    return [[tsc, pythonModule('mypy', await ensureTestVenv(), 'mypy')]];
  },

  async unit() {
    await ensureTestVenv();
    return [nodeTests('unit', 'test/unit')];
  },

  async runtime() {
    return [runtimeTests('runtime', await ensureTestVenv(), '-m', 'pytest')];
  },

  async pyodide() {
    await ensurePyodide();
    const packages = probe(await ensureTestVenv(), [
      '-c',
      'import sysconfig; print(sysconfig.get_path("purelib"))',
    ]);
    return [
      runtimeTests(
        'runtime on Python 3.14 (Pyodide)',
        process.execPath,
        'scripts/test/pyodide.mjs',
        packages,
      ),
    ];
  },

  async adapter() {
    return [adapterTests('adapter', process.env.ASSERTPOINT_TEST_PYTHON ?? (await ensureTestVenv()))];
  },

  async remote() {
    if (process.platform !== 'linux')
      throw new SetupError('The stage "remote" needs the namespaces of Linux.');
    return [nodeTests('remote', 'test/remote', { ASSERTPOINT_TEST_PYTHON: await ensureTestVenv() })];
  },

  async matrix() {
    const others = allPythons().slice(0, -1);
    if (others.length === 0) {
      throw new SetupError('The stage "matrix" needs a second Python, 3.10 or newer, on PATH or in pyenv.');
    }
    const pairs = await Promise.all(
      others.map(async (base, index) => {
        const [requirements, pytest, files] = matrixRow(index, others.length);
        const python = await ensureTestVenv(requirements, base);
        const versions = `on Python ${base.version} with pytest ${pytest}`;
        return {
          runtime: runtimeTests(`runtime ${versions}`, python, '-m', 'pytest'),
          adapter: adapterTests(`adapter ${versions}`, python, filesNamed(files)),
        };
      }),
    );
    return [pairs.map(({ runtime }) => runtime), ...pairs.map(({ adapter }) => adapter)];
  },

  async projects() {
    const base = newestPython();
    const env = { ASSERTPOINT_TEST_PYTHON: await ensureTestVenv('libraries', base) };
    return [nodeTests(`projects on Python ${base.version}`, 'test/projects', env)];
  },

  async parity() {
    return [node('parity', '--import=tsx', 'test/parity/main.ts', '--quick', '--record=always')];
  },

  async package() {
    await ensureTestVenv();
    return [nodeTests('package', 'test/package')];
  },

  async host() {
    return [
      { ...node('host', 'test/host/harness/run.mjs'), report: path.join(results, 'host', 'junit.xml') },
    ];
  },

  async ui() {
    return [await uiTests('ui', '--grep-invert=publishedProject')];
  },

  async published() {
    return [await uiTests('ui on a published project', 'publishedProject')];
  },

  async windows() {
    const env = windows && { ASSERTPOINT_TEST_PYTHON: await ensureTestVenv('windows') };
    const underWine = !windows && (await prepareWine());
    return windowsTests.map((file) => {
      const name = `${file.replace('.test.ts', '')} ${windows ? 'on Windows' : 'under Wine'}`;
      const report = reportOf(name);
      if (underWine) return { name, report, ...underWine(reportersFor(inWine(report)), file) };
      return { ...node(name, '--import=tsx', ...reportersFor(report), `test/${file}`), env, report };
    });
  },

  async managers() {
    const env = { ASSERTPOINT_TEST_PYTHON: await ensureTestVenv('managers') };
    return [nodeTests('managers', 'test/managers', env)];
  },
};
