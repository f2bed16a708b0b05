// npm run parity -- [--quick] [--python 3.11] [--only verdicts|bugs|recordings|truth|plain] [--reuse-plain]
//                   [--record always] [--sample 100] [--seed text] [suite...]
// npm run parity -- <suite> --test <file or id> [--test ...]
// npm run parity -- --only plugins [plugin...]
// npm run parity -- --only history [project...]
import { parseArgs } from 'node:util';
import { main, SetupError } from '../../scripts/setup/command.mjs';
import { suites } from '../suites/suites';
import { checkPair } from './history/check';
import { histories } from './history/table';
import { checkPlugin } from './pluginCheck';
import { plugins } from './pluginTable';
import { checkRecordedTruth } from './recordedTruth';
import { checkPointing } from './rewind/check';
import { checkBugs, checkPlain, checkVerdicts } from './suiteChecks';
import { Tally } from './tally';

const quick = { suites: ['toolz'], bugs: 5 };
const parts = ['verdicts', 'bugs', 'recordings', 'truth', 'plain', 'plugins', 'history'];

const options = {
  quick: { type: 'boolean' },
  python: { type: 'string' },
  only: { type: 'string' },
  'reuse-plain': { type: 'boolean' },
  record: { type: 'string' },
  sample: { type: 'string' },
  seed: { type: 'string', default: 'assertpoint' },
  test: { type: 'string', multiple: true },
} as const;

/** All of them, if there are no names. */
function named<Entry extends { name: string }>(kind: string, table: Entry[], names: string[]): Entry[] {
  const known = table.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new SetupError(`There is no ${kind} "${unknown}". Use ${known.join(', ')}.`);
  return table.filter(({ name }) => names.length === 0 || names.includes(name));
}

void main(async () => {
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const { only = values.test && 'verdicts', test: tests, record, 'reuse-plain': reusePlain = false } = values;
  const names = values.quick ? quick.suites : positionals;
  if (only && !parts.includes(only)) throw new SetupError(`--only takes one of ${parts.join(', ')}.`);
  if (tests && (names.length !== 1 || (only !== 'verdicts' && only !== 'plain')))
    throw new SetupError('--test needs the name of one suite, and only compares its verdicts.');
  const minor = values.python ? Number(values.python.split('.')[1]) : undefined;
  const tally = new Tally();

  if (only === 'plugins') {
    for (const plugin of named('plugin', plugins, names))
      await tally.add(plugin.name, () => checkPlugin(plugin, minor));
  } else if (only === 'history') {
    for (const history of named('project', histories, names)) {
      for (const [index, release] of [...history.releases.entries()].slice(1))
        await tally.add(`${history.name} ${release}`, () => checkPair(history, index, minor));
    }
  } else {
    for (const whole of named('suite', suites, names)) {
      const suite = { ...whole, tests: tests ?? whole.tests };
      if (values.sample) suite.options = `${suite.options ?? ''} -p sample --sample-size=${values.sample}`;
      const { name, planting } = suite;
      if (only === 'plain') await tally.add(name, () => checkPlain(suite, minor));
      if (!only || only === 'verdicts')
        await tally.add(name, () => checkVerdicts(suite, { reusePlain, record }, minor));
      if ((!only || only === 'bugs') && planting)
        await tally.add(name, () => checkBugs(suite, values.quick ? quick.bugs : planting.bugs, minor));
      if (only === 'recordings' && suite.rewinding)
        await tally.add(name, () => checkPointing(suite, values.seed, minor));
      if (only === 'truth' && suite.rewinding) await tally.add(name, () => checkRecordedTruth(suite, minor));
    }
  }
  if (!tally.conclude()) process.exitCode = 1;
});
