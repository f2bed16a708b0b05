// Moves a stopped session into the past and through it. The Python process stays where it is, and is not told.
import { statSync } from 'node:fs';
import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { consoleLine, type RunEvent } from '../../protocol/dap';
import * as errors from '../../protocol/errors';
import { positionSchema } from '../../protocol/recording';
import { isRemotePath } from '../../protocol/remotePath';
import { lookUp, type View } from '../../rewind/expressions';
import { History } from '../../rewind/history';
import { lastChangeOf } from '../../rewind/lastChange';
import { wordGap, type Step } from '../../rewind/recording';
import type { PendingFailure } from '../../runner/failures/pendingFailure';
import { loadGrammar, type Recordings } from '../../runner/failures/recordings';
import type { Breakpoints } from '../breakpoints';
import type { Debuggee } from '../debuggee';
import type { RemoteSources } from '../remoteSources';
import type { Threads } from '../threads';
import { hitsIn } from './breakpoints';
import { startOfPresent } from './failingStatement';
import { frameIn, isPastId, PastInspection } from './inspection';

/** Where a process has really stopped. */
export interface Present {
  debuggee: Debuggee;
  /** The body of its `stopped` event. */
  body: { threadId: number; reason: string };
  failure?: PendingFailure;
}

export interface RewindHost {
  recordings: Recordings;
  breakpoints: Breakpoints;
  threads: Threads;
  remoteSources: RemoteSources;
  emit(event: RunEvent): void;
  /** The present's frames, innermost first. */
  framesOf(threadId: number): Promise<DebugProtocol.StackFrame[]>;
}

interface Visit {
  present: Present;
  history: History;
}

interface Arrival {
  reason?: string;
  hitBreakpointIds?: number[];
  /** Sentences for the user. */
  notes?: string[];
  /** For the stop's description. */
  remark?: string;
}

export const noRecording = (failure?: PendingFailure) =>
  errors.nothingRecorded(failure?.actions.includes('restartTest') ?? false);

export class Rewind {
  private readonly presents = new Map<Debuggee, Present>();
  private past: (Visit & { inspection: PastInspection }) | undefined;
  private readonly histories = new WeakMap<Present, History>();

  constructor(private readonly host: RewindHost) {}

  stopped(present: Present): void {
    this.leave(present.debuggee);
    this.presents.set(present.debuggee, present);
  }

  presentOf(debuggee: Debuggee): Present | undefined {
    return this.presents.get(debuggee);
  }

  /** Leaves the past. The process continues from where it really stopped. */
  leave(debuggee: Debuggee): void {
    this.presents.delete(debuggee);
    if (this.isIn(debuggee)) this.show(undefined);
  }

  /** The process whose past is shown. */
  get visited(): Debuggee | undefined {
    return this.past?.present.debuggee;
  }

  isIn(debuggee: Debuggee | undefined): boolean {
    return this.past !== undefined && this.past.present.debuggee === debuggee;
  }

  /**
   * Returns the object that answers a request with these arguments, or undefined if debugpy answers. `owner`
   * owns their ids.
   */
  inspectionFor(args: object, owner: Debuggee | undefined): PastInspection | undefined {
    const isOfPast = Object.entries(args).some(
      ([key, id]) => /^(frameId|variablesReference)$/.test(key) && isPastId(id),
    );
    if (isOfPast && !this.past) throw errors.pastWasLeft();
    return isOfPast || !owner || this.isIn(owner) ? this.past?.inspection : undefined;
  }

  /** Hides the other threads of the process whose past is shown. */
  threadsAmong(
    live: DebugProtocol.Thread[],
    isOf: (id: number) => Debuggee | undefined,
  ): DebugProtocol.Thread[] {
    if (!this.past) return live;
    const { present, inspection } = this.past;
    const others = live.filter(({ id }) => isOf(id) !== present.debuggee);
    return [{ id: present.body.threadId, name: `${inspection.step.thread.name} (past)` }, ...others];
  }

  async stepBack(debuggee: Debuggee): Promise<void> {
    const visit = await this.visit(debuggee);
    const from = this.stepIn(visit) ?? startOfPresent(visit.history, visit.present.failure?.details);
    const to = from && visit.history.back(from);
    if (to) this.go(visit, to);
    else this.goToStart(visit);
  }

  async reverseContinue(debuggee: Debuggee): Promise<void> {
    const visit = await this.visit(debuggee);
    const { history, present } = visit;
    // A stop at a breakpoint is itself a step.
    const now = this.stepIn(visit)?.time ?? (present.failure ? history.end : history.stack.at(-1)?.time) ?? 0;
    const hit = hitsIn(history, this.host.breakpoints).findLast(({ step }) => step.time < now);
    if (hit) this.goToHit(visit, hit);
    else this.goToStart(visit);
  }

  /** `continue` or a step, in the past. */
  proceed(command: string, targetId?: number): void {
    if (!this.past) return;
    const { history, inspection } = this.past;
    const { step } = inspection;
    if (command === 'continue') {
      const hit = hitsIn(history, this.host.breakpoints).find((each) => each.step.time > step.time);
      return hit ? this.goToHit(this.past, hit) : this.go(this.past, undefined);
    }
    const target = inspection.callsAhead().find(({ id }) => id === targetId)?.steps[0];
    const moves = {
      next: history.over(step),
      stepIn: target ?? history.into(step),
      stepOut: history.out(step),
    };
    this.go(this.past, moves[command as keyof typeof moves]);
  }

  /** Without a call id, goes to the failure. */
  async goToCall(failureId: string, callId?: number, time?: number): Promise<void> {
    const present = [...this.presents.values()].find(({ failure }) => failure?.entry.id === failureId);
    if (!present) throw errors.notPausedAtFailure(failureId);
    const visit = await this.visit(present.debuggee);
    if (callId === undefined) return this.isIn(present.debuggee) ? this.go(visit, undefined) : undefined;
    const call = visit.history.recording.calls.get(callId);
    const steps = visit.history.before(call?.steps ?? []);
    const step = steps.find((each) => each.time === time) ?? steps[0] ?? call?.from;
    if (!step) throw errors.callHasNoLines(callId);
    this.go(visit, step, { reason: 'goto' });
  }

  async goToLastChange(
    debuggee: Debuggee,
    expression: string,
    frameId?: number,
    file?: string,
  ): Promise<void> {
    const visit = await this.visit(debuggee);
    const view = this.stepIn(visit)
      ? this.past?.inspection.viewOf(frameId, file)
      : await this.viewOfPresent(visit, frameId, file);
    const change = view && lastChangeOf(lookUp(view, expression));
    if (!change) throw errors.neverChanged(expression);
    if (change.step) return this.go(visit, change.step, { reason: 'goto' });
    const note = change.doubt?.(expression) ?? '';
    if (!change.likely) throw errors.changeNotRecorded(note);
    this.go(visit, change.likely, { reason: 'goto', notes: [note], remark: 'the exact line is not known' });
  }

  private async viewOfPresent({ present, history }: Visit, frameId?: number, file?: string): Promise<View> {
    const frames = await this.host.framesOf(present.body.threadId);
    const chosen = frameId === undefined ? frames[0] : frames.find(({ id }) => id === frameId);
    const frame = frameIn(file, [chosen, ...frames], (each) => each.source?.path);
    // A recursion has many frames on one line.
    const alike = frames.filter(
      (each) => each.source?.path === frame?.source?.path && each.line === frame?.line,
    );
    const steps = history.stack.filter(
      ({ call }) =>
        call.function.path === frame?.source?.path &&
        history.position.stack.some(([id, line]) => id === call.id && line === frame.line),
    );
    const step = frame && steps.at(-1 - alike.indexOf(frame));
    if (!step) throw errors.frameNotRecorded();
    return { recording: history.recording, step, time: history.end };
  }

  private stepIn({ present }: Visit): Step | undefined {
    return this.past?.present === present ? this.past.inspection.step : undefined;
  }

  private async visit(debuggee: Debuggee): Promise<Visit> {
    const present = this.presents.get(debuggee);
    if (!present) throw errors.notPaused();
    const { failure } = present;
    const history = failure ? failure.message.past?.tree.history : await this.historyAtStop(present);
    if (!history?.first) throw noRecording(failure);
    await loadGrammar();
    if (this.presents.get(debuggee) !== present) throw errors.alreadyContinued();
    return { present, history };
  }

  /** At a breakpoint, the runtime sends the recording only on request. */
  private async historyAtStop(present: Present): Promise<History | undefined> {
    if (this.histories.has(present)) return this.histories.get(present);
    const { process } = present.debuggee;
    const positions = z.array(positionSchema).parse(await process.command({ type: 'threadPositions' }));
    const frames = await this.host.framesOf(present.body.threadId);
    const isStopped = ({ call }: Step, line: number) =>
      frames.some((frame) => frame.source?.path === call.function.path && frame.line === line);
    const history = positions
      .flatMap((position) => {
        const recording = this.host.recordings.of(process, position);
        return recording ? new History(recording, position) : [];
      })
      .filter(({ stack }) => stack.length > 0 && stack.every((step) => isStopped(step, step.line)))
      .sort((a, b) => (b.stack.at(-1)?.time ?? 0) - (a.stack.at(-1)?.time ?? 0))[0];
    if (history) this.histories.set(present, history);
    return history;
  }

  private goToHit(visit: Visit, { step, id, unclear }: ReturnType<typeof hitsIn>[number]): void {
    const notes = unclear ? [unclear] : [];
    this.go(visit, step, { reason: 'breakpoint', hitBreakpointIds: [id], notes });
  }

  private goToStart(visit: Visit): void {
    const notes = [
      `This is the start of the recording${visit.history.position.isAfterEdit ? ', at your edit' : ''}.`,
    ];
    this.go(visit, visit.history.first, { reason: 'entry', notes });
  }

  /** Without a step, goes back to the present. */
  private go(
    visit: Visit,
    to: Step | undefined,
    { reason = 'step', notes = [], remark, ...rest }: Arrival = {},
  ): void {
    const { present, history } = visit;
    const { recording, stack } = history;
    const step = !present.failure && to?.time === stack.at(-1)?.time ? undefined : to;
    const from = this.stepIn(visit)?.time ?? stack.at(-1)?.time ?? history.end;
    const isStep = reason === 'step';
    const gap = isStep ? recording.gapBetween(from, step?.time ?? history.end) : undefined;
    const edited = step && this.editedSince(step, recording.received);
    for (const note of [
      ...notes,
      ...(gap ? [`Between these two steps, ${wordGap(gap)} were not recorded.`] : []),
      ...(edited ? [`${edited} has been edited. The recording is of its old code and lines.`] : []),
    ])
      this.host.emit(consoleLine(note));

    const withSource = (frame: DebugProtocol.StackFrame) =>
      this.host.remoteSources.refer(frame, present.debuggee.process);
    this.host.threads.continued(present.debuggee);
    this.show(step && { present, history, inspection: new PastInspection(recording, step, withSource) });
    const description = [
      'In the past',
      ...(remark ? [remark] : []),
      ...(gap ? ['across a gap'] : []),
      ...(edited ? ['in old code'] : []),
    ];
    const body = { threadId: present.body.threadId, reason, description: description.join(', '), ...rest };
    this.host.threads.stopped(present.debuggee, step ? body : present.body);
  }

  private show(past: Rewind['past']): void {
    this.past = past;
    const body = { failureId: past?.present.failure?.entry.id, moment: past?.inspection.moment };
    this.host.emit({ event: 'assertpoint/moment', body });
  }

  /** Returns the name of the step's file, if that file is on this machine and was saved after `time`. */
  private editedSince({ call }: Step, time: number): string | undefined {
    const file = call.function.path;
    const changed = isRemotePath(file) ? 0 : (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    return changed > time ? path.basename(file) : undefined;
  }
}
