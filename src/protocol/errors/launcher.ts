// Ids from 401: Python could not start in a terminal, or through a launcher.
import { define } from '../userError';

const checkTerminal = 'Look at the terminal, or set "console" to "internalConsole".';
const setMappings = (cwd: string) =>
  `Say where the project is with "pathMappings", as in ${JSON.stringify([{ localRoot: cwd, remoteRoot: '/app' }])}.`;

export const terminalNotStarted = define(
  401,
  (reason: string) => `The terminal did not start (${reason}). ${checkTerminal}`,
);

export const terminalTimedOut = define(
  402,
  (seconds: number) => `Nothing started in the terminal within ${seconds} seconds. ${checkTerminal}`,
);

export const launcherNotStarted = define(
  403,
  (program: string, reason: string) =>
    `The launcher "${program}" could not be started (${reason}). Install it, or correct "launcher".`,
);

/** `launcherFaults.ts` works out the diagnosis, with its remedy, from the launcher's output. */
export const launcherGaveNoPython = define(
  404,
  (command: string[], diagnosis: string, output: string) =>
    `The launcher \`${command.join(' ')}\` ${diagnosis}${output ? ` It printed:\n${output}` : ''}`,
);

/** The same diagnosis can also end a run that has begun. */
export const launcherOutputGarbled = define(405, (diagnosis: string) => `${diagnosis}.`);

export const remoteMachineUnusable = define(
  406,
  (diagnosis: string) => `Tests cannot run on the remote machine. ${diagnosis}`,
);

export const projectNotOnRemote = define(
  407,
  (cwd: string, remoteCwd: string) =>
    `The launcher starts Python in ${remoteCwd}, which does not hold the files of ${cwd}. ${setMappings(cwd)}`,
);

export const remoteRootMissing = define(
  408,
  (cwd: string, remoteRoot: string) => `The remote machine has no folder ${remoteRoot}. ${setMappings(cwd)}`,
);

export const cwdNotMapped = define(
  409,
  (cwd: string) => `No entry of "pathMappings" has ${cwd} in its "localRoot". ${setMappings(cwd)}`,
);
