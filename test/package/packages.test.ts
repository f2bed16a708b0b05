// The packages, as users get them: nothing here may lean on the checkout's dist/ or node_modules/.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { name, version } from '../../package.json';
import { packVsix } from '../../scripts/build/vsix.mjs';
import { npm } from '../../scripts/setup/command.mjs';
import { Project, python, repository, testEnv } from '../support/project';
import { Session } from '../support/session';

/** Installs into an empty folder, and gives the command. */
async function install(source: string): Promise<string> {
  const home = new Project({ 'package.json': '{ "private": true }' });
  await npm(['install', '--prefer-offline', source], { cwd: home.root });
  return home.path('node_modules/.bin/assertpoint');
}

async function assertWorks(t: TestContext, command: string, ...args: string[]): Promise<void> {
  const project = new Project({
    'test_sum.py': `
      def test_sum():
          total = 1 + 1
          assert total == 3
    `,
  });
  const run = () =>
    spawnSync(command, [...args, 'run', '--python', python], {
      cwd: project.root,
      env: testEnv,
      encoding: 'utf8',
    });
  const red = run();
  assert.match(red.stdout, /assertpoint: 1 failed/, red.stderr);
  assert.equal(red.status, 1);

  const session = await new Session(t, project, [command, ...args, 'dap']).launch();
  const stop = await session.stop();
  assert.equal(stop.at, 'assert total == 3');
  assert.equal(await session.evaluate(stop, 'total'), '2');
  await session.resolve(stop, 'xfail', 'off by one');
  assert.equal(await session.end(), 0);

  // Writing the marker took the parsers, which are files of their own.
  const marked = run();
  assert.match(marked.stdout, /assertpoint: 1 xfailed/, marked.stderr);
  assert.equal(marked.status, 0);
}

test('the VSIX is self-contained, at most 10 MB, and has the licences of what it bundles', async (t) => {
  const vsix = readFileSync(await packVsix(new Project({}).root));
  assert.ok(vsix.length <= 10_000_000);
  const files = Object.entries(unzipSync(vsix)).map(([file, bytes]) => [file, Buffer.from(bytes)] as const);
  const unpacked = new Project(Object.fromEntries(files));
  assert.deepEqual(
    files.map(([file]) => file).filter((file) => /node_modules|__pycache__|\.map$/.test(file)),
    [],
  );

  const notices = unpacked.read('extension/dist/THIRD_PARTY_LICENSES.txt');
  for (const bundled of ['debugpy', 'vscode-languageclient', 'preact', '@vscode/tree-sitter-wasm'])
    assert.match(notices, new RegExp(`^${bundled} \\d`, 'm'));
  assert.match(unpacked.read('extension/dist/debugpy/debugpy/ThirdPartyNotices.txt'), /Eclipse Public/);

  const required = unpacked.read('extension/dist/extension.js').match(/(?<=\brequire\(")[^"]+/g)!;
  const bundles = ['./languageClient.js', './grammar.js'];
  assert.deepEqual(new Set(required.filter((module) => !isBuiltin(module))), new Set(['vscode', ...bundles]));
  for (const bundle of bundles) assert.ok(unpacked.read(`extension/dist/${bundle}`));
  await assertWorks(t, process.execPath, unpacked.path('extension/dist/cli.js'));
});

test("the command works when installed from npm pack's tarball", async (t) => {
  const { root } = new Project({});
  await npm(['pack', '--pack-destination', root], { cwd: repository });
  await assertWorks(t, await install(path.join(root, `${name}-${version}.tgz`)));
});

test('the command works when installed from a git URL', async (t) => {
  // A repository of its own, so that changes which are not committed yet are tested too.
  const { root } = new Project({});
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  const git = (...args: string[]) =>
    execFileSync('git', [...author, `--git-dir=${root}/.git`, ...args], { cwd: repository });
  execFileSync('git', ['init', '--quiet', root]);
  git('--work-tree=.', 'add', '--all');
  git('commit', '--quiet', '--no-gpg-sign', '--message=Working tree');
  await assertWorks(t, await install(`git+${pathToFileURL(root).href}`));
});
