// The command line's flags, one for each launch attribute.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { launchSchema } from '../protocol/launch';
import { frameworks } from '../protocol/names';
import { parseInput } from '../protocol/parseInput';
import { messageOf, UserError } from '../protocol/userError';
import { startRun } from '../runner/run';
import { ownConsole } from './ownConsole';
import { Reporter } from './reporter';
import { stopWhenAsked } from './stopping';

const usageError = 4;
const separatorHint = 'Options for the test framework go after "--", as in: assertpoint run -- -k total';

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

function variable(assignment: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [name]: value };
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`It is not JSON: ${messageOf(error)}`);
  }
}

const isList = (text: string) => text.trimStart().startsWith('[');

/** Repeating the flag adds words. */
function words(text: string, earlier: unknown[] = []): unknown[] {
  const split = () =>
    (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
      word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
    );
  return earlier.concat(isList(text) ? json(text) : split());
}

function mappings(text: string, earlier: unknown[] = []): unknown[] {
  if (isList(text)) return earlier.concat(json(text));
  const [, localRoot, remoteRoot] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (localRoot === undefined) throw new InvalidArgumentError('Write it as LOCAL=REMOTE.');
  return [...earlier, { localRoot, remoteRoot }];
}

const flagOf = (attribute: string) =>
  `--${attribute.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

async function run({ record, ...input }: Record<string, unknown>): Promise<number> {
  const launch = parseInput(launchSchema, input, flagOf);
  const reporter = new Reporter({ json: input.json === true }, process.stdout, process.stderr);
  const console = ownConsole(input.json === true);
  const running = startRun(launch, (event) => reporter.report(event), console, { records: record === true });
  stopWhenAsked(running);
  const exitCode = await running.finished;
  await console.released();
  reporter.summarize();
  return exitCode;
}

export async function runCommandLine(all: string[]): Promise<number> {
  const separator = all.includes('--') ? all.indexOf('--') : all.length;
  const args = all.slice(separator + 1);
  let exitCode = 0;
  // The reader of a pipe may leave at any time, as `head` does.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  const program = new Command('assertpoint')
    .description('Debug Python tests on the failing line, with the test still alive.')
    .version(version)
    .showHelpAfterError('See assertpoint --help.')
    .exitOverride();
  program.command('dap').description('speak the Debug Adapter Protocol on stdio');
  program
    .command('run')
    .description('run tests without pauses, with the verdicts that the editor gives')
    .usage('[options] [tests...] [-- arguments for the framework]')
    .argument('[tests...]', "the runner's own ids, files or folders; none means all")
    .option('--python <path>', 'the interpreter (default: a virtual environment here, else PATH)')
    .addOption(
      new Option('--framework <name>', 'the test framework (default: auto)').choices(['auto', ...frameworks]),
    )
    .option(
      '--launcher <words>',
      'the command that goes before the interpreter, such as "ssh build-host" or a JSON list',
      words,
    )
    .option(
      '--path-mappings <local=remote>',
      'a local folder and its remote path, or a JSON list; may be repeated',
      mappings,
    )
    .option('--program <path>', 'run a plain script instead of tests')
    .option('--cwd <folder>', 'the folder to run in')
    .option('--env <name=value>', 'an environment variable; may be repeated', variable)
    .option('--env-file <path>', 'a file of environment variables (default: .env)')
    .option('--exclude <test>', 'an id, file or folder to leave out; may be repeated', collect)
    .option('--instrument <glob>', 'further files that count as test code; may be repeated', collect)
    .addOption(
      new Option(
        '--background-failures <mode>',
        'what an unhandled thread, worker or task exception does (default: fail)',
      ).choices(launchSchema.shape.backgroundFailures.unwrap().options),
    )
    .option('--outcome-rules <json>', 'such as [{"when": "NotImplementedError", "outcome": "xfail"}]', json)
    .option('--fail-fast', 'stop at the first test that fails')
    .option('--workers <count>', 'run in parallel, on pytest-xdist', (text) =>
      /^\d+$/.test(text) ? Number(text) : text,
    )
    .option('--record', 'print the calls that led to each failure')
    .option('--json', 'print each event as a line of JSON')
    .addHelpText('after', '\nExit code: 0 passed, 1 failed, 2 interrupted, 4 could not run, 5 no tests.')
    .action(async (tests: string[], flags: Record<string, unknown>) => {
      exitCode = await run({ ...flags, tests, args });
    });
  try {
    await program.parseAsync(all.slice(0, separator), { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) {
      if (error.code === 'commander.unknownOption') process.stderr.write(`${separatorHint}\n`);
      return error.exitCode === 0 ? 0 : usageError;
    }
    if (!(error instanceof UserError)) throw error;
    process.stderr.write(`error: ${error.message}\n`);
    return usageError;
  }
}
