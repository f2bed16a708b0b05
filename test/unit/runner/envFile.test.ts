import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readEnvFile } from '../../../src/runner/envFile';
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

test('single quotes keep ${…} as it is', () => {
  assert.deepEqual(read(Buffer.from("A=1\nB='${A}'\nC=${A}${NONE}")), { A: '1', B: '${A}', C: '1' });
});

test('a value in a legacy code page is refused by its line', () => {
  assert.throws(
    () => read(Buffer.from(`A=1\n${clean}`, 'latin1')),
    /Line 2 of .*\.env is not valid UTF-8.*Save the file as UTF-8/,
  );
});
