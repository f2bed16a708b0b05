// node test/host/harness/run.mjs [file...]: runs test/host/*.test.ts in a real extension host, on dist/ as it is.
import fs from 'node:fs';
import path from 'node:path';
import { main, onStopSignal, SetupError } from '../../../scripts/setup/command.mjs';
import { results, root } from '../../../scripts/setup/paths.mjs';
import { scratchFolder } from '../../../scripts/setup/scratch.mjs';
import { keepLogs } from '../../../scripts/vscode/profile.mjs';
import { bundleSuite } from './bundle.mjs';
import { chooseLauncher } from './launchers.mjs';

const tests = path.join(root, 'test', 'host');
const output = path.join(results, 'host');

function testFiles() {
  const named = process.argv.slice(2).map((file) => path.resolve(file));
  const all = fs.readdirSync(tests).filter((name) => name.endsWith('.test.ts'));
  const files = named.length > 0 ? named : all.map((name) => path.join(tests, name));
  if (files.length === 0) throw new SetupError(`There is no *.test.ts file in ${tests}.`);
  return files;
}

await main(async () => {
  fs.rmSync(output, { recursive: true, force: true });
  const suite = await bundleSuite(testFiles(), output);
  // Exiting, unlike dying of the signal, ends the server and removes the folder.
  onStopSignal(() => process.exit(130));
  const scratch = scratchFolder('host');
  const [workspace, profile] = ['workspace', 'profile'].map((name) => path.join(scratch, name));
  const template = path.join(tests, 'workspace');
  fs.mkdirSync(workspace);
  if (fs.existsSync(template)) fs.cpSync(template, workspace, { recursive: true });

  const { name, launch } = chooseLauncher();
  console.log(`Extension host: ${name}`);
  let code;
  try {
    code = await launch({ suite, workspace, profile, output });
  } finally {
    const report = path.join(output, 'report.txt');
    if (fs.existsSync(report)) process.stdout.write(fs.readFileSync(report));
    if (code !== 0) keepLogs(profile, output);
  }
  if (code !== 0) throw new SetupError(`The suite failed. Logs are in ${path.relative(root, output)}.`);
});
