import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { readEnvFile, withInheritedPaths } from '../../../src/runner/environment/envFile';
import { Project } from '../../support/project';

const read = (content: Buffer) =>
  readEnvFile(new Project({ '.env': content }).path('.env'), { HOME: '/home' });
const clean = 'CITY=Tromsø\nDATA=${HOME}/data\n';

for (const [name, content] of Object.entries({
  clean: Buffer.from(clean),
  'a BOM': Buffer.from(`\ufeff${clean}`),
  'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
  'UTF-16 without a BOM': Buffer.from(clean, 'utf16le'),
  'big-endian UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
  CRLF: Buffer.from(clean.replaceAll('\n', '\r\n')),
  'quotes, export and stray spaces': Buffer.from(
    `  export CITY = 'Tromsø'  \n\n# note\nDATA="\${HOME}/data" # note`,
  ),
  'a comment in another encoding': Buffer.concat([Buffer.from('# Tromsø\n', 'latin1'), Buffer.from(clean)]),
})) {
  test(`a .env file with ${name}`, () =>
    assert.deepEqual(read(content), { CITY: 'Tromsø', DATA: '/home/data' }));
}

// The values are those that the Python extension's parser gives.
for (const [text, value] of [
  ['V=ab#cd', 'ab#cd'],
  ['V=#fff', '#fff'],
  ['V="C:\\repo\\tests"', 'C:\\repo\\tests'],
  ['V="C:\\repo\\"', 'C:\\repo\\'],
  ['V=C:\\new', 'C:\\new'],
  ["V='a\\nb'", 'a\nb'],
  ['V="{"a": "b # c"}"', '{"a": "b # c"}'],
  ['V="open\nW="closed"', '"open'],
  ['V=`a`', '`a`'],
  ['V=a=b c', 'a=b c'],
  ['V=', ''],
  ['V=one\nV=${V}:two', 'one:two'],
  ['V=${W}\nW=later', ''],
  ['W=1\nV=${W}\nW=2', '1'],
  ['HOME=\nV=${HOME}', '/home'],
  ['V=\\${HOME} ${HOME} \\$5 $HOME', '${HOME} /home $5 $HOME'],
  ['V=${HOME}${NONE:-x}', '${HOME}${NONE:-x}'],
  ['V=${constructor}$&', '$&'],
] as const) {
  test(`${JSON.stringify(text)} is read as the Python extension reads it`, () =>
    assert.equal(read(Buffer.from(text)).V, value));
}

test('beyond that extension, a value can have a comment after it, and several lines', () => {
  const text = 'A=1 # one\nB= # none\nC="x # y" # "z"\nKEY="first\nsecond=2"\nD=4';
  assert.deepEqual(read(Buffer.from(text)), { A: '1', B: '', C: 'x # y', KEY: 'first\nsecond=2', D: '4' });
});

test("a file's PATH and PYTHONPATH go before the inherited ones, once", () => {
  const list = (...folders: string[]) => folders.join(path.delimiter);
  const base = { PATH: list('bin', 'sbin'), PYTHONPATH: 'lib', OTHER: 'old' };
  assert.deepEqual(
    withInheritedPaths({ PATH: list('bin', 'sbin', 'own'), PYTHONPATH: 'src', OTHER: 'new' }, base),
    {
      PATH: list('bin', 'sbin', 'own'),
      PYTHONPATH: list('src', 'lib'),
      OTHER: 'new',
    },
  );
});

test('a value in a legacy code page is refused by its line', () => {
  assert.throws(
    () => read(Buffer.from(`A=1\n${clean}`, 'latin1')),
    /Line 2 of .*\.env is not valid UTF-8.*Save the file as UTF-8/,
  );
});

test('single quotes keep ${…} as it is', () => assert.equal(read(Buffer.from("V='${HOME}'")).V, '${HOME}'));
