import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SpareKeeper } from '../../../src/runner/spares/keeper';
import { python, repository } from '../../support/project';

const recipe = { python, args: ['-c', 'import sys; sys.stdin.read()'], cwd: repository, env: {} };

test('a spare is kept for ten idle minutes', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const keeper = new SpareKeeper();
  const isKeptFor = async (milliseconds: number) => {
    keeper.prepare(recipe, {});
    t.mock.timers.tick(milliseconds);
    const child = await keeper.take(recipe, 'nowhere');
    await child?.exited;
    return child !== undefined;
  };
  assert.deepEqual([await isKeptFor(599_000), await isKeptFor(600_000)], [true, false]);
});
