// Requests that debugpy answers: they pass through with their ids mapped, and internals taken out.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as errors from '../protocol/errors';
import type { DebugRun } from './debugRun';
import { followEdits, markEnded } from './frameCorrections';
import { exceptionInfo, isShown, isShownFrame, presentFrame, presentVariable } from './presentation';
import { writtenTargets } from './stepTargets';

type Inspect = (run: DebugRun, args: object, clientId?: string) => unknown;

async function ask<Body>(run: DebugRun, command: string, args: object) {
  const debuggee = run.debuggeeFor(args);
  if (!debuggee.client) throw errors.notPaused();
  const body = await debuggee.client.request<Body>(command, run.ids.toLocal(args));
  return { debuggee, body: run.ids.toGlobal(debuggee, body) };
}

const passThrough =
  (command: string): Inspect =>
  async (run, args) =>
    (await ask(run, command, args)).body;

export const inspections: Record<string, Inspect> = {
  ...Object.fromEntries(
    ['scopes', 'evaluate', 'setVariable', 'setExpression'].map((command) => [command, passThrough(command)]),
  ),

  source: (run, args) =>
    run.remoteSources.read(args as DebugProtocol.SourceArguments) ?? passThrough('source')(run, args),

  async stackTrace(run, args, clientId) {
    if (!run.debuggeeFor(args).isStopped) return { stackFrames: [], totalFrames: 0 };
    const { debuggee, body } = await ask<DebugProtocol.StackTraceResponse['body']>(run, 'stackTrace', args);
    let stackFrames = body.stackFrames.filter(isShownFrame).map((frame) => ({
      ...presentFrame(run.remoteSources.refer(frame, debuggee.process)),
      id: run.ids.global(debuggee, frame.id),
    }));
    const failure = run.pauses.in(debuggee, run.ids.toLocal(args as { threadId: number }).threadId);
    if (failure)
      stackFrames = markEnded(stackFrames, failure.details.exception.frames, clientId === 'vscode');
    else if (run.edits.count > 0) stackFrames = await followEdits(stackFrames, debuggee.process);
    for (const frame of stackFrames) run.frames.set(frame.id, frame);
    const hidden = body.stackFrames.length - stackFrames.length;
    return { stackFrames, totalFrames: body.totalFrames && body.totalFrames - hidden };
  },

  async variables(run, args) {
    const { body } = await ask<DebugProtocol.VariablesResponse['body']>(run, 'variables', args);
    return { variables: body.variables.filter(({ name }) => isShown(name)).map(presentVariable) };
  },

  async stepInTargets(run, args) {
    const frame = run.frames.get((args as DebugProtocol.StepInTargetsArguments).frameId);
    // At a failure, Step Into repeats the statement and takes its first call.
    if (!frame || run.pauses.in(run.debuggeeFor(args))) return { targets: [] };
    const { body } = await ask<DebugProtocol.StepInTargetsResponse['body']>(run, 'stepInTargets', args);
    return { targets: await writtenTargets(body.targets, frame) };
  },

  async completions(run, args) {
    const { body } = await ask<DebugProtocol.CompletionsResponse['body']>(run, 'completions', args);
    return { targets: body.targets.filter(({ label }) => isShown(label)) };
  },

  exceptionInfo(run, args) {
    const failure = run.pauses.in(run.debuggeeFor(args));
    if (!failure) throw errors.threadNotAtFailure();
    return exceptionInfo(failure);
  },
};
