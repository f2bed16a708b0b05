// Ids from 101: requests that a debug session refuses.
import { define } from '../userError';

/** Each problem names an attribute, its value and what is allowed. */
export const invalidInput = define(101, (problems: string[]) => problems.join(' '));

export const invalidCondition = define(102, (name: string, problem: string) => `In "${name}", ${problem}`);

export const cannotAttach = define(103, () => 'Assertpoint cannot attach. Use "request": "launch".');

export const unsupportedRequest = define(
  104,
  (command: string) =>
    `Assertpoint does not support the request "${command}". Its capabilities say what it supports.`,
);

export const notLaunched = define(105, () => 'No tests are running. Launch them first.');

export const alreadyLaunched = define(106, () => 'This session has been launched already. Use "restart".');

export const notPaused = define(107, () => 'The tests are running. Pause them first.');

export const alreadyContinued = define(
  108,
  () => 'The run has continued meanwhile. Try again at the next pause.',
);

export const processEnded = define(
  109,
  () => 'That thread or value is gone: its process has ended. Choose a thread in the Call Stack.',
);

export const unknownThread = define(
  110,
  () => 'That thread is unknown, or has ended. Choose a thread in the Call Stack.',
);

export const threadNotAtFailure = define(
  111,
  () => 'This thread is not paused at a failure. Choose the thread that failed.',
);

export const failureNotPaused = define(
  112,
  (failureId: string) =>
    `Failure "${failureId}" is not paused: it is unknown, or has been resolved already. Use the id of the failure that is paused now.`,
);

export const actionUnavailable = define(
  113,
  (action: string, reason: string, available: string[]) =>
    `"${action}" is not possible here. ${reason} Use ${available.join(', ')}.`,
);

export const retryCannotUseEdit = define(
  114,
  (refusals: string, canRestartTest: boolean) =>
    `Retry cannot use your edit. ${refusals} Use ${canRestartTest ? 'Try the fix or Restart test' : 'Restart'}, or change the edit.`,
);

export const sourceUnreadable = define(
  115,
  (path: string) => `No process of this run can read ${path}. Open the file while its process is running.`,
);

export const fixHasSyntaxError = define(
  116,
  (refusals: string) => `No Python can run your edit. ${refusals} Correct it, and try the fix again.`,
);
