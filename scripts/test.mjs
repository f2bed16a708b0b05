// npm test [-- quick | stage...]: every check, or those of some stages. A failure does not stop the rest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { build } from './build/index.mjs';
import { main, SetupError } from './setup/command.mjs';
import { results, root } from './setup/paths.mjs';
import { ensureSystemTools } from './setup/systemTools.mjs';
import { readCases } from './test/junit.mjs';
import { needsOf, quickStages, stages, stagesOnRequest } from './test/stages.mjs';

const nothing = { passed: 0, failed: 0, skipped: 0, failures: [] };

/** The output of a step that runs beside others is shown at its end. */
async function runStep({ name, command, args, env, report, timeout }, isAlone) {
  const heading = `\n=== ${name}`;
  if (isAlone) console.log(heading);
  if (report) fs.rmSync(report, { force: true });
  const start = Date.now();
  const stdio = isAlone ? 'inherit' : ['ignore', 'pipe', 'pipe'];
  const child = spawn(command, args, { cwd: root, env: { ...process.env, ...env }, stdio, timeout });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => output.push(chunk));
  const [status] = await once(child, 'close').catch((error) => [console.error(error.message)]);
  if (!isAlone) process.stdout.write(`${heading}\n${Buffer.concat(output)}`);
  const counts = report ? readCases(report) : { ...nothing, passed: status === 0 ? 1 : 0 };
  // A runner that crashed, or ran no test, has failed whatever its report says.
  if (counts.failed === 0 && (status !== 0 || counts.passed === 0)) counts.failed = 1;
  return { name, ...counts, seconds: Math.round((Date.now() - start) / 1000) };
}

async function runStage(name) {
  try {
    const rows = [];
    for (const entry of await stages[name]()) {
      const together = [entry].flat();
      rows.push(...(await Promise.all(together.map((step) => runStep(step, together.length === 1)))));
    }
    return rows;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`\n=== ${name}\n${error.message}`);
    return [{ name, ...nothing, failed: 1, seconds: 0 }];
  }
}

/** It takes minutes on a new machine. If it fails, the stage that needs it tries again and says why. */
function installCodeServerMeanwhile() {
  const options = { cwd: root, stdio: 'ignore' };
  return once(spawn(process.execPath, ['scripts/setup/installCodeServer.mjs'], options), 'exit');
}

function summarize(rows) {
  console.log();
  for (const { name, passed, failed, skipped, seconds } of rows) {
    const count = passed + failed + skipped;
    const tally = failed > 0 ? `${failed} of ${count}` : String(count);
    console.log(`${failed > 0 ? 'FAIL' : 'ok  '} ${name.padEnd(44)} ${tally.padStart(10)} ${seconds} s`);
  }
  // Last, because a CI service may keep only the end of the output.
  for (const { name, failures } of rows) {
    for (const failure of failures.slice(0, 10)) console.log(`Failed in ${name}: ${failure}`);
  }
  const total = (key) => rows.reduce((sum, row) => sum + row[key], 0);
  const skipped = total('skipped') > 0 ? `, ${total('skipped')} skipped` : '';
  console.log(`\n${total('passed')} passed, ${total('failed')} failed${skipped}`);
  if (total('failed') > 0) process.exitCode = 1;
}

await main(async () => {
  const known = Object.keys(stages);
  const named = process.argv.slice(2).flatMap((name) => (name === 'quick' ? quickStages : name));
  const unknown = named.find((name) => !known.includes(name));
  if (unknown) {
    throw new SetupError(`There is no stage "${unknown}". Name quick, or any of: ${known.join(', ')}.`);
  }
  const chosen =
    named.length > 0 ? [...new Set(named)] : known.filter((name) => !stagesOnRequest.includes(name));

  await ensureSystemTools(chosen.flatMap(needsOf));
  await build();
  fs.mkdirSync(results, { recursive: true });
  const installed = named.length === 0 && installCodeServerMeanwhile();
  const rows = [];
  for (const name of chosen) {
    if (name === 'host') await installed;
    rows.push(...(await runStage(name)));
  }
  summarize(rows);
});
