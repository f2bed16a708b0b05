// The debugger's part of one run: the processes, their stops and the requests that go to them.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { consoleLine, type RunEvent } from '../protocol/dap';
import * as errors from '../protocol/errors';
import type { FilterId } from '../protocol/failure';
import type { Launch } from '../protocol/launch';
import { messageOf } from '../protocol/userError';
import { ProcessEnded, type RuntimeProcess } from '../runner/channel/channel';
import type { PendingFailure } from '../runner/failures/pendingFailure';
import type { Facilities } from '../runner/placements/placement';
import type { TestRecord } from '../runner/results/testRecord';
import { Run, type Debugger } from '../runner/run';
import type { Breakpoints } from './breakpoints';
import { EditWatch } from './changes/editWatch';
import { Debuggee } from './debuggee';
import { Edits } from './edits';
import { Ids } from './ids';
import { Rewind, type Present } from './past/rewind';
import { Pauses } from './pauses';
import { isChatter, stoppedAt } from './presentation';
import { RaiseWait } from './raiseWait';
import { RemoteSources } from './remoteSources';
import { ResumePlanner, meaningAt } from './resumePlanner';
import { Threads, type Send } from './threads';

/** In milliseconds. */
const idleAtStop = 200;

export class DebugRun implements Debugger {
  readonly run: Run;
  readonly ids = new Ids<Debuggee>();
  /** The stack frames that were last sent to the client, by id. */
  readonly frames = new Map<number, DebugProtocol.StackFrame>();
  readonly remoteSources = new RemoteSources(() => this.run.python.channel.processes);
  readonly threads: Threads;
  readonly pauses: Pauses;
  readonly edits: Edits;
  readonly rewind: Rewind;
  private readonly watch: EditWatch;
  private readonly debuggees = new Map<RuntimeProcess, Debuggee>();
  /** These processes will continue once the edits are applied, so a second click must do nothing. */
  private readonly leaving = new Set<Debuggee>();
  private readonly toldFaults = new Set<string>();
  private hasStarted = false;

  constructor(
    private readonly launch: Launch,
    private readonly breakpoints: Breakpoints,
    private readonly configured: Promise<void>,
    private readonly emit: (event: RunEvent) => void,
    private readonly send: Send,
    saved: () => Promise<string[]>,
    facilities: Facilities,
  ) {
    const raiseWait = new RaiseWait(breakpoints, () => this.synchronize(), emit);
    const emitOfRun = (event: RunEvent) => {
      emit(event);
      raiseWait.follow(event);
    };
    this.run = new Run(launch, emitOfRun, launch.noDebug ? undefined : this, facilities);
    this.watch = new EditWatch(this.run, emit, saved);
    this.edits = new Edits(this.run, this.watch, emit);
    const planner = new ResumePlanner(this.run, this.watch, this.edits);
    this.threads = new Threads(this.ids, send);
    const { recordings } = this.run;
    const { threads, remoteSources } = this;
    const framesOf = (threadId: number) => this.framesOf(threadId);
    this.rewind = new Rewind({ recordings, breakpoints, threads, remoteSources, emit, framesOf });
    this.pauses = new Pauses(this.run.pauseRules, this.run.attempts, {
      pausing: () => this.watch.pauseBegins({ isAlsoPaused: this.isPaused }),
      prepare: (debuggee) => this.prepare(debuggee),
      continuing: (debuggee) => this.continuing(debuggee),
      record: ({ details }) => {
        recordings.askedFor.add(details.testId);
        this.run.configure();
      },
      awaitRaise: (failure) => raiseWait.begin(failure),
      planResume: ({ process }, failure, action) => planner.prepare(process, failure, action),
      planFurther: (failure) => planner.escalate(failure),
      replacePython: (reason) => this.run.replacePython(reason).then(() => this.letAllGo()),
    });
  }

  private get isPaused(): boolean {
    return [...this.debuggees.values()].some((each) => each.isStopped);
  }

  policy() {
    return this.breakpoints.policy();
  }

  connected(process: RuntimeProcess): void {
    const debuggee = new Debuggee(process, {
      breakpoints: this.breakpoints,
      justMyCode: this.launch.justMyCode,
      alias: this.run.python.alias,
      attached: (source, threads) => this.threads.attached(source, threads),
      event: (source, event) => this.debugpyEvent(source, event),
      closed: (source) => {
        this.rewind.leave(source);
        this.threads.remove(source);
        this.pauses.processEnded(source);
        this.debuggees.delete(process);
        this.ids.forget(source);
      },
    });
    this.debuggees.set(process, debuggee);
  }

  async ready(process: RuntimeProcess): Promise<void> {
    await this.configured;
    this.hasStarted = true;
    const debuggee = this.debuggees.get(process);
    if (!debuggee) return;
    this.threads.show(debuggee);
    await this.attempt(debuggee, debuggee.synchronize());
  }

  pythonBegins(process: RuntimeProcess): Promise<void> {
    return this.watch.tellOfOldCopies(process);
  }

  pythonEnded(): void {
    this.watch.pythonEnded();
  }

  isFilterOn(filter: FilterId): boolean {
    return this.breakpoints.filters[filter] !== undefined;
  }

  countHit(breakpoint: number): boolean {
    return this.breakpoints.hit(breakpoint);
  }

  log(text: string): void {
    this.emit(consoleLine(text));
  }

  turn(process: RuntimeProcess, failure: PendingFailure) {
    const debuggee = this.debuggees.get(process);
    return debuggee ? this.pauses.turn(debuggee, failure) : Promise.resolve({ action: 'resume' as const });
  }

  idle(record?: TestRecord): Promise<void> {
    return this.pauses.idle(record);
  }

  async prepareToStop(process: RuntimeProcess): Promise<boolean> {
    const debuggee = this.debuggees.get(process);
    return debuggee !== undefined && this.prepare(debuggee);
  }

  async stepEnded(process: RuntimeProcess): Promise<void> {
    const debuggee = this.debuggees.get(process);
    if (debuggee) await this.attempt(debuggee, debuggee.release());
  }

  /** Resolves when every connected process follows the breakpoints as they are now. */
  async synchronize(): Promise<void> {
    this.run.configure();
    // Until the root process is ready, it may not have its options. It gets the breakpoints when it is ready.
    const debuggees = this.hasStarted ? [...this.debuggees.values()] : [];
    await Promise.all(debuggees.map((each) => this.attempt(each, each.synchronize())));
  }

  /** The process that a request's ids belong to; without ids, the one that is stopped. */
  debuggeeFor(args: object): Debuggee {
    const all = [...this.debuggees.values()];
    const hasId = Object.entries(args).some(([key, value]) => /(Id|Reference)$/.test(key) && Boolean(value));
    const debuggee = hasId ? this.ids.ownerOf(args) : (all.find((each) => each.isStopped) ?? all[0]);
    if (!debuggee) throw errors.processEnded();
    return debuggee;
  }

  async listThreads(): Promise<DebugProtocol.Thread[]> {
    return this.rewind.threadsAmong(await this.threads.list(), (threadId) => this.ids.ownerOf({ threadId }));
  }

  /** Some clients treat a thread as running as soon as they have asked for a step, even if the step is refused. */
  repeatStop(args: object, clientId: string | undefined): void {
    // Without the hint, VS Code would move the focus again. With the hint, nvim-dap would lose its marker on the line.
    this.threads.repeatStop(this.ids.ownerOf(args), clientId === 'vscode' ? { preserveFocusHint: true } : {});
  }

  async pause(args: DebugProtocol.PauseArguments, clientId: string | undefined): Promise<void> {
    const debuggee = this.ids.ownerOf(args) ?? this.debuggeeFor({});
    if (debuggee.isStopped) return this.repeatStop(args, clientId);
    if (!(await this.prepare(debuggee))) return;
    await debuggee.client?.request('pause', { threadId: this.ids.toLocal(args).threadId || '*' });
  }

  /** Carries out `continue` or a step. Returns whether all threads are running. */
  async proceed(command: string, args: { threadId: number; targetId?: number }): Promise<boolean> {
    const debuggee = this.ids.ownerOf(args) ?? this.debuggeeFor({});
    const isStep = command !== 'continue';
    const failure = this.pauses.in(debuggee);
    if (this.rewind.isIn(debuggee)) {
      this.rewind.proceed(command, args.targetId);
    } else if (failure) {
      const { action, step } = meaningAt(failure, command);
      await this.pauses.resolve({ failureId: failure.entry.id, action }, step);
    } else if (debuggee.isStopped && !this.leaving.has(debuggee)) {
      // debugpy would accept the step and stay where it is.
      if (isStep && !this.ids.ownerOf(args)) throw errors.unknownThread();
      this.leaving.add(debuggee);
      await this.watch
        .pauseEnds({ isStep })
        .then(() => this.edits.applyIfPossible(debuggee.process))
        .finally(() => this.leaving.delete(debuggee));
      const present = this.rewind.presentOf(debuggee);
      this.continuing(debuggee);
      await debuggee.proceed(command, this.ids.toLocal(args), isStep).catch((error: unknown) => {
        if (present) this.stayAt(present);
        throw error;
      });
    }
    return ![...this.debuggees.values()].some((other) => other !== debuggee && other.isStopped);
  }

  /** Lets teardown run, in paused processes too. A second call kills the processes. */
  async stop(): Promise<void> {
    await this.run.stop();
    this.letAllGo();
  }

  private letAllGo(): void {
    for (const debuggee of this.debuggees.values()) {
      if (!debuggee.isStopped || !this.run.python.teardown.begun) continue;
      this.continuing(debuggee);
      this.letGo(debuggee);
    }
  }

  private continuing(debuggee: Debuggee): void {
    this.rewind.leave(debuggee);
    this.threads.continued(debuggee);
  }

  /** Undoes `continuing` after debugpy has refused to continue. The stop is sent again after the error response. */
  private stayAt(present: Present): void {
    this.rewind.stopped(present);
    this.threads.noteStop(present.debuggee, present.body);
  }

  private async framesOf(threadId: number): Promise<DebugProtocol.StackFrame[]> {
    const debuggee = this.debuggeeFor({ threadId });
    const body = await debuggee.client?.request<DebugProtocol.StackTraceResponse['body']>(
      'stackTrace',
      this.ids.toLocal({ threadId }),
    );
    return (body?.stackFrames ?? []).map((frame) => ({ ...frame, id: this.ids.global(debuggee, frame.id) }));
  }

  private letGo(debuggee: Debuggee): void {
    void this.run.python.teardown.begun
      ?.then(() => debuggee.proceed('continue', { threadId: '*' }, false))
      .catch(() => undefined);
  }

  private async prepare(debuggee: Debuggee): Promise<boolean> {
    this.voidTimeouts();
    await debuggee.whenRunning();
    return this.attempt(debuggee, debuggee.prepareToStop());
  }

  private voidTimeouts(): void {
    for (const process of this.debuggees.keys()) process.send({ type: 'stopping' });
  }

  private async attempt(debuggee: Debuggee, step: Promise<unknown>): Promise<boolean> {
    try {
      await step;
      return true;
    } catch (error) {
      if (error instanceof ProcessEnded) return false;
      const reason = messageOf(error);
      const output = `The debugger could not start in process ${debuggee.process.hello.pid}, so that process continues without pauses: ${reason}\n`;
      if (!this.toldFaults.has(reason)) this.emit({ event: 'output', body: { category: 'stderr', output } });
      this.toldFaults.add(reason);
      return false;
    }
  }

  private debugpyEvent(debuggee: Debuggee, { event, body }: DebugProtocol.Event): void {
    if (event === 'stopped') this.stopped(debuggee, body as DebugProtocol.StoppedEvent['body']);
    if (event === 'output' && isChatter(body as DebugProtocol.OutputEvent['body'])) return;
    if (event === 'output' || event === 'breakpoint')
      this.send(event, this.ids.toGlobal(debuggee, body as object));
    if (event !== 'thread') return;
    const { reason, threadId } = this.ids.toGlobal(debuggee, body as DebugProtocol.ThreadEvent['body']);
    if (reason === 'started') this.threads.started(debuggee, threadId);
    else this.threads.exited(debuggee, threadId);
  }

  private stopped(debuggee: Debuggee, body: DebugProtocol.StoppedEvent['body']): void {
    if (this.run.python.isStopped) return this.letGo(debuggee);
    if (body.reason !== 'exception')
      this.watch.pauseBegins({ isStep: body.reason === 'step', isAlsoPaused: this.isPaused });
    debuggee.markStopped();
    // Prepare a spare Python for Restart, but only after the client's requests about this stop are answered.
    setTimeout(() => debuggee.isStopped && void this.run.python.prepareSpare(true), idleAtStop).unref();
    this.voidTimeouts();
    this.run.excludeFromDurations(debuggee.process, debuggee.whenRunning());
    const local = body.threadId ?? 0;
    const threadId = this.ids.global(debuggee, local);
    this.threads.started(debuggee, threadId);
    const failure = body.reason === 'exception' ? this.pauses.stopped(debuggee, local) : undefined;
    const hitBreakpointIds = body.hitBreakpointIds?.flatMap((id) => debuggee.breakpointIds.get(id) ?? []);
    const shown = failure ? stoppedAt(failure) : { reason: body.reason, hitBreakpointIds };
    this.rewind.stopped({ debuggee, body: { ...shown, threadId }, failure });
    this.threads.stopped(debuggee, { ...shown, threadId });
  }
}
