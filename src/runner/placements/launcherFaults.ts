// Says why a launcher gave no Python, and what to do about it.
import * as errors from '../../protocol/errors';
import type { UserError } from '../../protocol/userError';

const noTerminal =
  'Switch that off, as with -T for ssh and "docker compose", or without -t for "docker run".';
const noQuestions =
  'The launcher cannot ask questions here. Use a key or an agent, or run the launcher once in a terminal so that it remembers your answer.';
const tryIt = 'Run it in a terminal to see whether it starts Python, and correct "launcher" or "python".';

const faults = {
  terminal: `gives Python a terminal, which would garble what is sent through it. ${noTerminal}`,
  question: `asks for a password or a confirmation. ${noQuestions}`,
  silence: `started no Python in time. ${tryIt}`,
  noInput:
    'does not pass its standard input on to Python. Add -i for "docker run", "docker exec" and kubectl, or ' +
    '--no-capture-output for conda, and leave out -n for ssh.',
};
export type Fault = keyof typeof faults;

export const asksUser = (output: string) =>
  /(password|passphrase|passcode|verification code|\(yes\/no)[^\n]*[:?]\s*$/i.test(output);

function remedyFor(output: string): string {
  if (/not a tty|pseudo-terminal/i.test(output))
    return `The launcher is set to need a terminal. ${noTerminal}`;
  if (/permission denied \(|host key verification|password|askpass/i.test(output)) return noQuestions;
  return tryIt;
}

/** `what` is one of the faults, or how the launcher ended. */
export function launcherError(command: string[], what: Fault | { ended: string }, output: string): UserError {
  const cause =
    typeof what === 'string' ? faults[what] : `${what.ended} before Python started. ${remedyFor(output)}`;
  return errors.launcherGaveNoPython(command, cause, output.trim());
}

export const bannerNotice = (banner: string) =>
  'The launcher printed this before Python started, and Assertpoint ignored it. To avoid this message, keep the ' +
  `launcher and the shell's start-up files quiet when there is no terminal.\n${banner.trim()}`;

export const garbledTunnel = (output: string) =>
  `The launcher wrote binary data to its standard output (after ${JSON.stringify(output.slice(-200))}), which broke ` +
  'the connection. Send that output to standard error, as with >&2';
