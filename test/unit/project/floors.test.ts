// The linters that hold the floors, on a copy of the source with imports planted in it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { before, describe, test } from 'node:test';
import { windows } from '../../../scripts/setup/command.mjs';
import { Project, repository } from '../../support/project';

const plainOutput = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, COLUMNS: '200' };

function copyOf(...files: string[]): Project {
  const copy = new Project({});
  for (const file of files) cpSync(path.join(repository, file), copy.path(file), { recursive: true });
  return copy;
}

describe('dependency-cruiser', () => {
  const ways = {
    plain: (to: string) => `import '${to}';`,
    'type-only': (to: string) => `import type * as Planted from '${to}';`,
    late: (to: string) => `export const planted = () => import('${to}');`,
  };
  const planted = [
    ['floors', 'plain', 'protocol/names.ts', '../runner/channel/lineReader'],
    ['floors', 'type-only', 'runner/environment/envFile.ts', '../../adapter/ids'],
    ['floors', 'late', 'server/documents.ts', '../editor/containment'],
    ['testing-floors', 'type-only', 'editor/testing/running/runs.ts', '../discovery/roots'],
    ['testing-floors', 'late', 'editor/testing/discovery/sweep.ts', '../running/coverage'],
    ['testing-floors', 'plain', 'editor/testing/tree/slices.ts', '../running/coverage'],
    ['no-circles', 'type-only', 'python/source.ts', './edits'],
    ['no-circles', 'late', 'editor/testing/tree/backlog.ts', './tree'],
    ['shared-with-the-host', 'plain', 'webview/model/wording.ts', 'preact'],
    ['vscode-only-in-editor', 'type-only', 'adapter/ids.ts', 'vscode'],
    ['dap-only-in-adapter', 'type-only', 'runner/results/verdict.ts', '@vscode/debugprotocol'],
    ['no-control-channel-in-editor', 'type-only', 'editor/runLog.ts', '../runner/channel/channel'],
  ] as const;
  let result: { status: number | null; stdout: string };

  before(() => {
    const copy = copyOf('src', 'tsconfig.json', 'package.json', '.dependency-cruiser.mjs');
    symlinkSync(path.join(repository, 'node_modules'), copy.path('node_modules'), 'junction');
    for (const [, way, file, to] of planted) appendFileSync(copy.path(`src/${file}`), ways[way](to));
    const linter = path.join(repository, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
    result = spawnSync(process.execPath, [linter, 'src'], {
      cwd: copy.root,
      env: plainOutput,
      encoding: 'utf8',
    });
  });

  for (const [rule, way, file, to] of planted) {
    test(`${rule}: fails on a ${way} import of ${to} in ${file}`, () => {
      assert.notEqual(result.status, 0);
      const errors = result.stdout.split('  error ').filter((error) => error.startsWith(`${rule}:`));
      const isAbout = (error: string) => error.includes(`src/${file}`) && error.includes(path.basename(to));
      assert.ok(errors.some(isAbout), result.stdout);
    });
  }
});

describe('import-linter', () => {
  const upper = '_assertpoint.guards.guard';
  const ways = {
    plain: `import ${upper}`,
    'typing-only': `from _assertpoint.base.hints import TYPE_CHECKING\nif TYPE_CHECKING:\n    import ${upper}`,
    late: `def planted():\n    import ${upper}`,
  };

  for (const [way, source] of Object.entries(ways)) {
    test(`fails on a ${way} import of guards in base`, () => {
      const copy = copyOf('src/runtime', '.importlinter');
      copy.write('src/runtime/_assertpoint/base/planted.py', source);
      const linter = path.join(repository, '.cache/venv', windows ? 'Scripts' : 'bin', 'lint-imports');
      const { status, stdout } = spawnSync(linter, ['--no-cache'], {
        cwd: copy.root,
        env: { ...plainOutput, PYTHONPATH: copy.path('src/runtime') },
        encoding: 'utf8',
      });
      assert.match(stdout, /_assertpoint\.base is not allowed to import _assertpoint\.guards/);
      assert.ok(stdout.includes(`_assertpoint.base.planted -> ${upper}`), stdout);
      assert.equal(status, 1);
    });
  }
});
