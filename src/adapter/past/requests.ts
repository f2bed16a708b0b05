// The requests that read a recording, or that move into the past.
import {
  callsArgumentsSchema,
  goToArgumentsSchema,
  lastChangeArgumentsSchema,
  rowsArgumentsSchema,
} from '../../protocol/dap';
import * as errors from '../../protocol/errors';
import { parseInput } from '../../protocol/parseInput';
import type { Past } from '../../runner/failures/recordings';
import type { DebugRun } from '../debugRun';
import { isPastId } from './inspection';
import { noRecording } from './rewind';

const quoted = (name: string) => `"${name}"`;

function pastOf({ run, pauses }: DebugRun, failureId: string): Past {
  const paused = pauses.current?.entry.id === failureId ? pauses.current : undefined;
  const past = paused ? paused.message.past : run.recordings.pastOf(failureId);
  if (past) return past;
  if (paused) throw noRecording(paused);
  throw errors.recordingNotKept(failureId);
}

export const pastRequests: Record<string, (debug: DebugRun, args: object, clientId?: string) => unknown> = {
  stepBack: (debug, args) => debug.rewind.stepBack(debug.debuggeeFor(args)),
  reverseContinue: (debug, args) => debug.rewind.reverseContinue(debug.debuggeeFor(args)),

  'assertpoint/calls'(debug, args) {
    const { failureId, parent } = parseInput(callsArgumentsSchema, args, quoted);
    const { tree } = pastOf(debug, failureId);
    const caller = parent === undefined || parent === null ? tree.history.subject : tree.get(parent);
    if (!caller && typeof parent === 'number') throw errors.unknownCall(parent);
    return { calls: caller ? tree.describeAll(tree.madeBy(caller), caller) : [] };
  },

  'assertpoint/rows'(debug, args) {
    const { failureId, key, filter } = parseInput(rowsArgumentsSchema, args, quoted);
    const { callRows } = pastOf(debug, failureId);
    return { rows: key ? callRows.below(key) : filter ? callRows.matching(filter) : callRows.top() };
  },

  'assertpoint/goTo'(debug, args) {
    const { failureId, call, step } = parseInput(goToArgumentsSchema, args, quoted);
    return debug.rewind.goToCall(failureId, call, step);
  },

  'assertpoint/lastChange'(debug, args) {
    const { frameId, expression, path } = parseInput(lastChangeArgumentsSchema, args, quoted);
    const debuggee = debug.rewind.visited ?? debug.debuggeeFor(isPastId(frameId) ? {} : { frameId });
    return debug.rewind.goToLastChange(debuggee, expression, frameId, path);
  },
};
