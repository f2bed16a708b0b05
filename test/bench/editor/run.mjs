// node test/bench/editor/run.mjs [--large | --click] [--rounds 3]: workloads in a real extension host, on dist/ as it is.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import * as esbuild from 'esbuild';
import { main, onStopSignal, SetupError } from '../../../scripts/setup/command.mjs';
import { results, root } from '../../../scripts/setup/paths.mjs';
import { scratchFolder } from '../../../scripts/setup/scratch.mjs';
import { testEnvironment } from '../../../scripts/vscode/testServer.mjs';
import { chooseLauncher } from '../../host/harness/launchers.mjs';
import { printTable } from '../table.mjs';

const output = path.join(results, 'bench-editor');

const settings = {
  'assertpoint.env': { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1', PYTHONDONTWRITEBYTECODE: null },
};

function write(workspace, file, text) {
  fs.mkdirSync(path.dirname(path.join(workspace, file)), { recursive: true });
  fs.writeFileSync(path.join(workspace, file), text);
}

/** A hundred tests in each file, half of them cases, and thirty files in each directory. */
function writeWorkspace(workspace, tests) {
  const repeat = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('');
  const source =
    'import pytest\n' +
    repeat(50, (n) => `def test_plain_${n}(): pass\n`) +
    repeat(5, (n) => `@pytest.mark.parametrize("n", range(10))\ndef test_cases_${n}(n): pass\n`);
  for (let n = 0; n < tests / 100; n++)
    write(workspace, `suite/part${Math.floor(n / 30)}/test_${n}.py`, source);
  write(workspace, 'empty/.keep', '');
}

async function fillBytecodeCache(cwd) {
  const { ASSERTPOINT_TEST_PYTHON: python } = await testEnvironment();
  const env = { ...process.env, PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1', PYTHONDONTWRITEBYTECODE: undefined };
  execFileSync(python, ['-m', 'pytest', '--collect-only', '-qq'], { cwd, env, stdio: 'ignore' });
}

await main(async () => {
  const { values } = parseArgs({
    options: { large: { type: 'boolean' }, click: { type: 'boolean' }, rounds: { type: 'string' } },
  });
  const rounds = Number(values.rounds ?? (values.large || values.click ? 1 : 3));
  if (!Number.isInteger(rounds) || rounds < 1) throw new SetupError('--rounds takes a whole number above 0.');
  const tests = values.large ? 300_000 : 30_000;
  fs.rmSync(output, { recursive: true, force: true });
  const suite = path.join(output, 'suite.cjs');
  const entryPoints = [path.join(root, `test/bench/editor/${values.click ? 'click' : 'discovery'}.ts`)];
  await esbuild.build({ entryPoints, outfile: suite, bundle: true, platform: 'node', external: ['vscode'] });
  onStopSignal(() => process.exit(130));
  const scratch = scratchFolder('bench');
  const [workspace, profile] = ['workspace', 'profile'].map((name) => path.join(scratch, name));
  if (values.click) {
    write(workspace, 'test_it.py', 'def test_it():\n    assert 1 == 2\n');
  } else {
    writeWorkspace(workspace, tests);
    await fillBytecodeCache(path.join(workspace, 'suite'));
  }
  const projects = values.click ? [] : [{ path: 'empty' }];

  const { name, launch } = chooseLauncher();
  console.log(`Extension host: ${name}`);
  if (!values.click) console.log(`Discovering ${tests.toLocaleString('en')} tests.`);
  console.log('Medians of paired runs, with their range.');
  const file = path.join(output, 'figures.json');
  const figures = [];
  // A window for each round, or the tree of the last one would be this one's garbage.
  for (let round = 0; round < rounds; round++) {
    write(
      workspace,
      '.vscode/settings.json',
      JSON.stringify({ ...settings, 'assertpoint.projects': projects }),
    );
    write(workspace, '.bench.json', JSON.stringify({ tests, runsThem: round === 0, figures: file }));
    if ((await launch({ suite, workspace, profile, output })) !== 0)
      throw new SetupError(`The benchmark failed. See ${path.relative(root, output)}/console.log.`);
    figures.push(...JSON.parse(fs.readFileSync(file, 'utf8')));
  }
  printTable(figures);
});
