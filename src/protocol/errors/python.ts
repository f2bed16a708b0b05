// Ids from 301: Python, its environment or test discovery could not start.
import { define, InterpreterError } from '../userError';

// `concernsInterpreter` recognizes these two remedies by their words.
const choosePython = 'Choose Python 3.10 or newer with the "python" setting.';
const installPython = 'Install Python 3.10 or newer, or name an interpreter with the "python" setting.';
const printed = (output: string) => (output ? ` It printed: ${output}` : '');

export const noInterpreter = define(
  301,
  () => `No Python interpreter was found in a virtual environment or on PATH. ${installPython}`,
  InterpreterError,
);

export const interpreterNotFound = define(
  302,
  (python: string) => `The Python interpreter "${python}" was not found, or cannot be run. ${installPython}`,
  InterpreterError,
);

export const interpreterIsBatchFile = define(
  303,
  (python: string) =>
    `"${python}" is a batch file. Name the python.exe that it starts in the "python" setting.`,
  InterpreterError,
);

export const interpreterTooOld = define(
  304,
  (python: string, version: string) => `${python} is Python ${version}, which is too old. ${choosePython}`,
  InterpreterError,
);

export const pythonNotStarted = define(
  305,
  (python: string, reason: string) =>
    `${python} could not be started (${reason}). Correct the "python" setting.`,
);

export const pythonEndedEarly = define(
  306,
  (python: string, exit: string, output: string) =>
    `${python} ${exit} before it ran any test. ${choosePython}${printed(output)}`,
);

export const connectionLostEarly = define(
  307,
  (loss: string, output: string) => `${loss} before any test ran. Run again.${printed(output)}`,
);

export const cwdMissing = define(
  308,
  (cwd: string) => `The folder ${cwd} does not exist. Create it, or correct "cwd".`,
);

export const programMissing = define(
  309,
  (program: string) => `The script ${program} does not exist. Correct "program".`,
);

export const programWithTests = define(
  310,
  () => 'A launch runs either "program" or "tests". Remove one of them.',
);

export const envFileUnreadable = define(
  311,
  (file: string, reason: string) =>
    `The environment file ${file} cannot be read (${reason}). Create it, or correct "envFile".`,
);

export const envFileEncoding = define(
  312,
  (file: string, line: number) =>
    `Line ${line} of ${file} is not valid UTF-8 or UTF-16. Save the file as UTF-8.`,
);

export const activationNeedsFolder = define(
  313,
  (folder: string) =>
    `Activating the environment needs a writable folder, and ${folder} is not writable. Name one in ASSERTPOINT_CACHE_DIR.`,
);

export const activationFailed = define(
  314,
  (python: string, scripts: string[], output: string) =>
    `The environment of ${python} could not be activated. Fix or remove the script that fails, among: ` +
    `${scripts.join(', ') || "pixi's activation.env"}. They printed:\n${output}`,
);

/** The runtime words these problems, each with its remedy. */
export const discoveryProblems = define(315, (problems: string[]) => problems.join('\n'));

export const discoveryConnectionLost = define(
  316,
  (loss: string) => `${loss} during test discovery. Refresh the tests.`,
);

export const discoveryFailed = define(
  317,
  (exit: string, output: string) =>
    `Test discovery ${exit}. Check the "args" setting and the test configuration. It printed:\n${output}`,
);
