import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import * as errors from '../../../src/protocol/errors';
import { idOf } from '../../../src/protocol/userError';
import { repository } from '../../support/project';

test('each error of the catalogue has an id of its own', () => {
  const ids = [idOf(new Error('unexpected')), ...Object.values(errors).map(({ id }) => id)];
  const repeated = ids.filter((id, index) => ids.indexOf(id) !== index);
  assert.deepEqual(repeated, []);
  assert.equal(idOf(errors.cannotAttach()), errors.cannotAttach.id);
});

test('no UserError is made outside the catalogue', () => {
  const source = path.join(repository, 'src');
  const offenders = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.tsx?$/.test(file) && !file.startsWith(path.join('protocol', 'errors')))
    .filter((file) => /new (User|Interpreter)Error\(/.test(readFileSync(path.join(source, file), 'utf8')));
  assert.deepEqual(offenders, []);
});
