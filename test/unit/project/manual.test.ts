import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { extensionPage } from '../../../scripts/build/manual.mjs';
import { repository } from '../../support/project';

const localTargets = (text: string) =>
  text.replace(/^ *```[^]*?^ *```|`[^`\n]*`/gm, '').match(/(?<=\]\()(?!https:)[^)\s]+(?=\))/g) ?? [];

test("each link of the extension's page leads to a heading in it", () => {
  const page = extensionPage();
  const targets = localTargets(page);
  assert.ok(targets.length > 20);
  assert.deepEqual(
    targets.filter((target) => !page.includes(`<a id="${target.slice(1)}">`)),
    [],
  );
});

test('each link and picture of the manual is in its folder', () => {
  const folder = path.join(repository, 'dist/manual');
  const pages = readdirSync(folder).filter((name) => name.endsWith('.md'));
  const files = pages.flatMap((name) => localTargets(readFileSync(path.join(folder, name), 'utf8')));
  assert.ok(files.some((file) => file.endsWith('.png')));
  assert.deepEqual(
    files.filter((file) => file.includes('/') || !existsSync(path.join(folder, file.split('#')[0]!))),
    [],
  );
});
