import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { TreeNode } from '../../../src/editor/testing/tree/node';
import { select } from '../../../src/editor/testing/running/selection';

function add(parent: TreeNode | undefined, kind: TreeNode['kind'], name: string, id?: string): TreeNode {
  const path =
    kind === 'definition' || kind === 'subtest' ? (parent?.path ?? '') : `${parent?.path ?? ''}/${name}`;
  const node = {
    kind,
    parent,
    path,
    children: new Map(),
    test: id ? { id, path, names: [name] } : undefined,
  };
  (parent?.children as Map<string, TreeNode> | undefined)?.set(name, node);
  return node;
}

const root = add(undefined, 'folder', 'shop');
const directory = add(root, 'directory', 'tests');
const cart = add(directory, 'file', 'test_cart.py');
const group = add(cart, 'definition', 'test_total');
const first = add(group, 'definition', 'one', 'total[\0]');
const second = add(group, 'definition', 'two', 'total[a::b]');
const single = add(cart, 'definition', 'test_empty', 'empty');
const subtest = add(single, 'subtest', 'i=1');
const broken = add(directory, 'file', 'test_broken.py');
const guessed = add(broken, 'definition', 'test_guessed');

test('a folder runs everything, and a directory its files', () => {
  assert.deepEqual(select([root, cart], []), { tests: [], exclude: [], expected: [first, second, single] });
  assert.deepEqual(select([directory], [])?.tests, [cart.path, broken.path]);
});

test("a function runs its cases by the runner's ids, each once", () => {
  assert.deepEqual(select([first, group, second], [])?.tests, ['total[\0]', 'total[a::b]']);
});

test('a subtest runs its test, and cannot be left out alone', () => {
  assert.deepEqual(select([subtest], [])?.tests, ['empty']);
  assert.deepEqual(select([cart], [subtest])?.exclude, []);
});

test('a test that only the source knows runs its file, but never excludes it', () => {
  assert.deepEqual(select([guessed], [])?.tests, [broken.path]);
  assert.deepEqual(select([root], [guessed])?.exclude, []);
});

test('hidden tests are left out', () => {
  assert.deepEqual(select([cart], [group]), {
    tests: [cart.path],
    exclude: ['total[\0]', 'total[a::b]'],
    expected: [single],
  });
});

test('a selection that is hidden entirely runs nothing, rather than everything', () => {
  assert.equal(select([group], [first, second]), undefined);
  assert.equal(select([single], [cart]), undefined);
  assert.equal(select([], []), undefined);
});
