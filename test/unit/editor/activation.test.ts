import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build } from 'esbuild';
import { repository } from '../../support/project';

test('activation loads neither the parsers nor the runner, which would double its time', async () => {
  const { metafile } = await build({
    ...{
      absWorkingDir: repository,
      entryPoints: ['src/extension.ts'],
      platform: 'node',
      external: ['vscode'],
    },
    ...{ bundle: true, write: false, metafile: true },
  });
  const loaded = new Set(['src/extension.ts']);
  for (const file of loaded) {
    for (const { path, kind, external } of metafile.inputs[file]!.imports) {
      if (kind !== 'dynamic-import' && !external) loaded.add(path);
    }
  }
  assert.ok(loaded.has('src/editor/testing/tree/tree.ts'));
  assert.deepEqual(
    [...loaded].filter((file) => /node_modules\/zod|src\/runner/.test(file)),
    [],
  );
});
