// npm run parity [-- --quick] [--python 3.11] [--only verdicts|bugs] [suite...]
import { parseArgs } from 'node:util';
import { main } from '../../scripts/setup/command.mjs';
import { checkOut, ensurePython, suites } from '../suites/suites';
import { plantBugs } from './bugs';
import { compareVerdicts } from './verdicts';

const quick = { suites: ['toolz'], bugs: 5 };
const leastLiveShare = 0.95;

void main(async () => {
  const options = {
    quick: { type: 'boolean' },
    python: { type: 'string' },
    only: { type: 'string' },
  } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const names = values.quick ? quick.suites : positionals;
  const unknown = names.find((name) => !suites.some((suite) => suite.name === name));
  if (unknown)
    throw new Error(`There is no suite "${unknown}". Use ${suites.map(({ name }) => name).join(', ')}.`);
  const python = await ensurePython(values.python ? Number(values.python.split('.')[1]) : undefined);
  const total = { tests: 0, intended: 0, bugs: 0, redTests: 0, pauses: 0, live: 0 };
  const faults: string[] = [];
  const list = (label: string, lines: string[]) =>
    lines.forEach((line) => console.log(`  ${label}: ${line}`));

  for (const suite of suites.filter(({ name }) => names.length === 0 || names.includes(name))) {
    if (values.only !== 'bugs') {
      const found = await compareVerdicts(suite, await checkOut(suite, python), python);
      console.log(
        `${suite.name}: ${found.tests} tests, ${found.intended.length + found.faults.length} differences`,
      );
      list('intended', found.intended);
      list('FAULT', found.faults);
      total.tests += found.tests;
      total.intended += found.intended.length;
      faults.push(...found.faults);
    }
    if (values.only !== 'verdicts' && suite.planting) {
      const count = values.quick ? quick.bugs : suite.planting.bugs;
      const found = await plantBugs(suite, await checkOut(suite, python), python, count);
      console.log(
        `${suite.name}: ${found.bugs} bugs, ${found.redTests} red tests, ${found.pauses} pauses, ${found.live} live`,
      );
      list('FAULT', found.faults);
      for (const key of ['bugs', 'redTests', 'pauses', 'live'] as const) total[key] += found[key];
      faults.push(...found.faults);
    }
  }
  console.log(`\n${JSON.stringify(total)}, ${faults.length} faults`);
  if (faults.length > 0 || total.live < leastLiveShare * total.pauses) process.exitCode = 1;
});
