// npm run bench [-- --rounds 5] [--python 3.11] [workload...]
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { main } from '../../scripts/setup/command.mjs';
import { ensurePython } from '../suites/suites';
import { onEdits } from './edits';
import { onGeneratedTests } from './generated';
import { throughLauncher } from './launcher';
import { onPublishedSuites } from './published';
import { onRecording } from './recording';
import { printTable } from './table.mjs';
import { tables } from './tables';
import type { Workload } from './workload';

const workloads: Record<string, Workload> = {
  ...onPublishedSuites,
  ...onGeneratedTests,
  ...onEdits,
  ...onRecording,
  tables,
  launcher: throughLauncher,
};

/** With their arguments. `click` takes several pairs in one window. */
const inEditor = { editor: (rounds: string) => ['--rounds', rounds], click: () => ['--click'] };

void main(async () => {
  const { values, positionals } = parseArgs({
    options: {
      rounds: { type: 'string', default: '5' },
      python: { type: 'string', multiple: true, default: ['3.11', '3.13'] },
    },
    allowPositionals: true,
  });
  const known = [...Object.keys(workloads), ...Object.keys(inEditor)];
  const names = positionals.length > 0 ? positionals : known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no workload "${unknown}". Use ${known.join(', ')}.`);
  console.log('Medians of paired runs, with their range. A figure without a unit is a ratio to a plain run.');

  for (const version of values.python) {
    const python = await ensurePython(Number(version.split('.')[1]));
    for (const name of names.filter((each) => each in workloads)) {
      const round = await workloads[name]!(python);
      const rounds: Record<string, number>[] = [];
      while (rounds.length < Number(values.rounds)) rounds.push(await round(rounds.length));
      console.log(`\nPython ${version}, ${name}`);
      printTable(rounds);
    }
  }
  for (const [name, args] of Object.entries(inEditor).filter(([each]) => names.includes(each))) {
    console.log(`\nIn the editor, ${name}`);
    const command = [path.join(__dirname, 'editor/run.mjs'), ...args(values.rounds)];
    process.exitCode ||= spawnSync(process.execPath, command, { stdio: 'inherit' }).status ?? 1;
  }
});
