// Runs inside the extension host: VS Code calls `run`, and exits when it ends.
import fs from 'node:fs';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { run as runTests } from 'node:test';
import { junit, spec } from 'node:test/reporters';

export async function run(): Promise<void> {
  // Only this process has the `vscode` module, so the tests get no process of their own.
  const options = { files: [path.join(__dirname, 'tests.cjs')], isolation: 'none' };
  const events = runTests(options);
  let failed = false;
  events.on('test:fail', () => (failed = true));
  const branch = () => events.pipe(new PassThrough({ objectMode: true }));
  const file = (name: string) => fs.createWriteStream(path.join(__dirname, name));
  await Promise.all([
    pipeline(branch(), new spec(), file('report.txt')),
    pipeline(branch(), (source) => junit(source as never), file('junit.xml')),
  ]);
  if (failed) throw new Error('Tests failed in the extension host.');
}
