// Ids from 501: the editor's commands and settings. `origin` names a setting, as the start of a sentence.
import { define } from '../userError';

const exampleProject = '{ "path": "services/api" }';

export const noFolderOpen = define(
  501,
  () => 'No folder is open. Open your project with File > Open Folder.',
);

export const noPausedFailure = define(
  502,
  () => 'No test is paused at a failure. Start one with Debug Test.',
);

export const noStatementOnLine = define(
  503,
  () => 'This line has no statement of a test. Right-click an assertion and try again.',
);

export const noVariableChosen = define(
  504,
  () => 'Right-click a variable in the editor, in Variables or in Watch, while a recorded test is paused.',
);

export const variableHasNoName = define(
  505,
  (label: string) => `Python has no name for ${label}. Choose the variable that contains it instead.`,
);

export const noRecentFailure = define(
  506,
  () => 'The panel has no exception of this test from a recent run. Run or debug the test again.',
);

export const testNotInView = define(
  507,
  () => 'This test is no longer in the Testing view. Refresh the view and run it again.',
);

export const failuresHaveNoTest = define(
  508,
  () => 'These failures belong to no test of the Testing view. Repeat the whole run instead.',
);

export const fileOnlyOnRemote = define(
  509,
  (path: string) => `${path} is only on the remote machine where the tests ran. Debug the test to open it.`,
);

export const noPythonForEnvironment = define(
  510,
  () =>
    'An environment is made from a Python, and none is on PATH. Install Python 3.10 or newer and restart ' +
    'VS Code, or point to one with Choose Interpreter.',
);

export const environmentTaskFailed = define(
  511,
  (task: string) => `"${task}" failed. Its terminal says why. Fix that, and run Create Environment again.`,
);

export const unknownWorkspaceFolder = define(
  512,
  (variable: string, known: string) =>
    `\${${variable}} names no folder of this workspace. Use one of: ${known}.`,
);

export const projectsNotAList = define(
  513,
  (setting: string, value: unknown) =>
    `The setting ${setting} cannot be ${JSON.stringify(value)}: expected a list, as in [${exampleProject}].`,
);

export const projectHasNoPath = define(
  514,
  (origin: string, value: unknown) =>
    `${origin} cannot be ${JSON.stringify(value)}: expected a path, as in ${exampleProject}.`,
);

export const projectOutsideFolder = define(
  515,
  (origin: string, path: string, folder: string) =>
    `${origin}.path cannot be ${JSON.stringify(path)}: it is outside ${folder}. Add it to the workspace as a folder instead.`,
);

export const projectListedTwice = define(
  516,
  (origin: string, path: string) =>
    `${origin}.path cannot be ${JSON.stringify(path)}: an earlier entry has that path. Remove one of the two.`,
);

export const projectFolderMissing = define(
  517,
  (origin: string, root: string) =>
    `${origin}.path names ${root}, which is not a folder. Create it, or correct the path.`,
);

export const unknownProjectKey = define(
  518,
  (origin: string, key: string, allowed: string) =>
    `${origin} cannot have ${JSON.stringify(key)}. Use one of: ${allowed}.`,
);
