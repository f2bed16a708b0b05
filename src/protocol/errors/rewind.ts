// Ids from 201: what a recording cannot show or do.
import { define } from '../userError';

export const nothingRecorded = define(201, (canRestartTest: boolean) =>
  canRestartTest
    ? 'Nothing was recorded here. Choose "Restart test with a recording" in the panel to run this test again and step back.'
    : 'Nothing was recorded here. Debug at most 25 tests on Python 3.12 or newer, or set "record" to "always".',
);

export const recordingNotKept = define(
  202,
  (failureId: string) =>
    `Failure "${failureId}" has no recording: it is unknown, had none, or is not among the latest. Debug its test again.`,
);

export const unknownCall = define(
  203,
  (callId: number) => `The recording has no call ${callId}. Use an id from "assertpoint/calls".`,
);

export const unknownRow = define(
  204,
  (key: string) => `The recording has no row "${key}". Use a key from "assertpoint/rows".`,
);

export const callHasNoLines = define(
  205,
  (callId: number) => `The recording has no line of call ${callId}. Choose another call.`,
);

export const notPausedAtFailure = define(
  206,
  (failureId: string) =>
    `The run is not paused at failure "${failureId}", so it cannot go there. Debug its test again.`,
);

export const frameNotRecorded = define(
  207,
  () =>
    'This frame is not in the recording, which holds your own code up to the pause. Choose a frame of your own code.',
);

export const pastWasLeft = define(
  208,
  () => 'That frame or value is of the past, which the debugger has left. Choose a frame in the Call Stack.',
);

export const momentWasLeft = define(
  209,
  () => 'That frame or value is of a moment that the debugger has left. Choose a frame in the Call Stack.',
);

export const pastIsReadOnly = define(210, () => 'The past cannot be changed. Continue to the failure first.');

export const noFailureInPast = define(
  211,
  () => 'This is the past, where nothing has failed yet. Continue to the failure.',
);

export const cannotRunInPast = define(
  212,
  () =>
    'This is the past, where nothing can run. Use names, attributes, indexes, operators, ' +
    'len, sum, min, max, abs and sorted, or continue to the failure.',
);

export const nameNotRecorded = define(
  213,
  (name: string) => `"${name}" has no recorded value at this moment. Check the name, or go to a later step.`,
);

export const valueNotRecorded = define(
  214,
  (path: string) => `${path} was not recorded at this moment. Go to another step.`,
);

export const attributeNotRecorded = define(
  215,
  (path: string, name: string) =>
    `${path} has no recorded attribute ${name}. A property cannot run in the past. Use a stored attribute, or continue to the failure.`,
);

export const itemNotRecorded = define(216, (path: string, index: string, recorded: number, size: number) => {
  const part = recorded < size ? ` Only ${recorded} of its ${size} items were recorded.` : '';
  return `${path} has no recorded item ${index}.${part} Expand ${path} to see its recorded items.`;
});

export const neverChanged = define(
  217,
  (expression: string) =>
    `${expression} has not changed since it was first recorded. Choose another value, or use Step Back.`,
);

export const changeNotRecorded = define(
  218,
  (explanation: string) => `${explanation} Use Step Back to look for the change.`,
);

export const noAnswerInPast = define(
  230,
  (cause: string) =>
    `The past has no answer, since ${cause}. Look at the values themselves, or continue to the failure.`,
);

export const wouldRaise = define(
  231,
  (type: string) =>
    `Python would raise ${type} for this, with the values of this moment. Check the expression.`,
);

export const notAnExpression = define(
  232,
  () => 'This is the past, where nothing can run, and that is not one Python expression. Check its syntax.',
);

export const notAVariable = define(
  233,
  (expression: string) =>
    `${expression} is not a variable or a member of one. Choose a name, an attribute or an item.`,
);

export const grammarNotLoaded = define(234, () => 'The Python parser did not load. Reinstall Assertpoint.');

export const noFrameInFile = define(
  235,
  () => 'No frame of the Call Stack is in this file. Go to one of its calls in "How it got here" first.',
);
