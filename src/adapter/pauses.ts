// Failures pause one at a time, in the order in which they came, whichever process they are in.
import type { ResolveArguments } from '../protocol/dap';
import * as errors from '../protocol/errors';
import type { Action } from '../protocol/failure';
import type { Decision, StepMode } from '../protocol/runtime';
import type { PauseRules } from '../runner/failures/pauseRules';
import type { PendingFailure } from '../runner/failures/pendingFailure';
import type { Attempts } from '../runner/results/attempts';
import type { TestRecord } from '../runner/results/testRecord';
import type { Debuggee } from './debuggee';
import type { ResumePlan } from './resumePlanner';

interface Pause {
  failure: PendingFailure;
  debuggee: Debuggee;
  /** debugpy's id of the thread, once it has stopped. */
  threadId?: number;
  stopped: Deferred;
  ended: Deferred;
  decision?: Promise<Decision>;
  /** Edits are being applied for an action. */
  isLeaving?: boolean;
}

interface Deferred {
  promise: Promise<void>;
  resolve(): void;
}

function deferred(): Deferred {
  let resolve: () => void = () => undefined;
  return { promise: new Promise<void>((complete) => (resolve = complete)), resolve };
}

export interface PauseHost {
  /** The user is about to hear of a pause. */
  pausing(): void;
  /** Resolves to false if the process cannot be debugged. */
  prepare(debuggee: Debuggee): Promise<boolean>;
  /** Applies saved edits. Throws if they stand in the way of the action. */
  planResume(debuggee: Debuggee, failure: PendingFailure, action: Action): Promise<ResumePlan>;
  /** Plans the next way to try a fix, after the test has failed as before. */
  planFurther(failure: PendingFailure): ResumePlan;
  continuing(debuggee: Debuggee): void;
  /** Turns recording on for the failure's test, from its next start. */
  record(failure: PendingFailure): void;
  /** Has the test's next attempt pause where the failure's exception is raised. */
  awaitRaise(failure: PendingFailure): Promise<void>;
  replacePython(reason: string): Promise<void>;
}

export class Pauses {
  private readonly queue: Pause[] = [];
  private shown: Pause | undefined;

  constructor(
    private readonly rules: PauseRules,
    private readonly attempts: Attempts,
    private readonly host: PauseHost,
  ) {}

  /** The failure whose turn it is. */
  get current(): PendingFailure | undefined {
    return this.shown?.failure;
  }

  /** The unresolved failure that this process, or this thread of it, is stopped at. */
  in(debuggee: Debuggee, threadId = this.shown?.threadId): PendingFailure | undefined {
    const { shown } = this;
    return shown?.debuggee === debuggee &&
      threadId !== undefined &&
      shown.threadId === threadId &&
      !shown.decision
      ? shown.failure
      : undefined;
  }

  async turn(debuggee: Debuggee, failure: PendingFailure): Promise<Decision> {
    if (this.shown?.failure !== failure && this.ask(debuggee, failure) === 'resumed') {
      failure.passOver();
      return { action: 'resume' };
    }
    const pause = this.shown?.failure === failure ? this.shown : await this.waitForTurn(debuggee, failure);
    // Python asks again about an undecided pause when another thread's stop has interrupted that pause.
    if (!pause.decision && !(await this.host.prepare(debuggee))) this.decide(pause, 'resume');
    if (!pause.decision) return { pause: true };
    const decision = await pause.decision;
    this.end(pause);
    return decision;
  }

  /** debugpy has stopped on an exception, which it only does when the runtime tells it to. */
  stopped(debuggee: Debuggee, threadId: number): PendingFailure | undefined {
    if (this.shown?.debuggee !== debuggee) return undefined;
    this.shown.threadId = threadId;
    this.shown.stopped.resolve();
    return this.shown.failure;
  }

  async resolve(
    { failureId, action, reason, record, atRaise }: ResolveArguments,
    step: StepMode = false,
  ): Promise<void> {
    const pause = this.shown;
    // A client can answer the failure event before the stop has come.
    if (pause?.failure.entry.id === failureId)
      await Promise.race([pause.stopped.promise, pause.ended.promise]);
    if (pause?.failure.entry.id !== failureId || pause.decision || pause.isLeaving)
      throw errors.failureNotPaused(failureId);
    const { failure, debuggee, threadId } = pause;
    const obstacle = failure.details.unavailable[action];
    if (obstacle) throw errors.actionUnavailable(action, obstacle, failure.actions);
    pause.isLeaving = true;
    const plan = await this.host
      .planResume(debuggee, failure, action)
      .finally(() => (pause.isLeaving = false));
    if (this.in(debuggee) !== failure) throw errors.failureNotPaused(failureId);
    if ((record || atRaise) && plan.action === 'restartTest') this.host.record(failure);
    if (atRaise && plan.action === 'restartTest') await this.host.awaitRaise(failure);
    if (plan.action === 'restartTest') this.attempts.restart(failure.record);
    if (plan.action === 'restartTest' || plan.action === 'retry') {
      this.attempts.noteRepeat(failure.record);
      if (action === 'tryFix') this.attempts.tryFix(failure.record, plan.action, failure.sketch);
    }
    if (plan.newPython !== undefined) {
      this.decide(pause, action, plan.action);
      return this.host.replacePython(plan.newPython);
    }
    if (plan.edited) {
      const waiting = this.queue.map((each) => each.failure.record);
      this.attempts.restartOutdated(waiting.filter((each) => each !== failure.record));
    }
    this.rules.remember(failure, action);
    failure.resolve(action, reason, plan.action);
    this.host.continuing(debuggee);
    const decision = { action: plan.action, step, edited: plan.edited };
    const proceeded = debuggee.proceed('continue', { threadId }, step !== false).catch(() => undefined);
    pause.decision = proceeded.then(() => decision);
    await proceeded;
  }

  async idle(record?: TestRecord): Promise<void> {
    const next = () => this.queue.find(({ failure }) => !record || failure.record === record);
    for (let pause = next(); pause; pause = next()) await pause.ended.promise;
  }

  processEnded(debuggee: Debuggee): void {
    const { shown } = this;
    if (shown?.debuggee !== debuggee) return;
    if (!shown.decision) shown.failure.interrupt();
    shown.decision ??= Promise.resolve({ action: 'resume' });
    this.end(shown);
  }

  private ask({ process }: Debuggee, failure: PendingFailure) {
    return this.rules.shouldPause(failure, { at: 'queue', process });
  }

  private async waitForTurn(debuggee: Debuggee, failure: PendingFailure): Promise<Pause> {
    const pause: Pause = { failure, debuggee, stopped: deferred(), ended: deferred() };
    const ahead = this.queue.at(-1);
    this.queue.push(pause);
    if (ahead) await ahead.ended.promise;
    if (debuggee.isStopped) await debuggee.whenRunning();

    this.shown = pause;
    const answer = this.ask(debuggee, failure);
    if (answer === 'tryFurther') return Object.assign(pause, { decision: this.tryFurther(failure) });
    if (answer === 'pause') {
      this.attempts.endFix(failure.record);
      this.host.pausing();
    }
    if (answer !== 'discard') {
      failure.applyChoice();
      failure.announce(answer === 'pause' ? 'paused' : 'unpaused');
    }
    if (answer === 'skip') this.decide(pause, 'skipAlways');
    else if (answer !== 'pause') pause.decision = Promise.resolve({ action: 'resume' });
    return pause;
  }

  private async tryFurther(failure: PendingFailure): Promise<Decision> {
    const { action, newPython } = this.host.planFurther(failure);
    this.attempts.restart(failure.record);
    this.attempts.tryFix(failure.record, 'restartTest');
    if (newPython !== undefined) await this.host.replacePython(newPython);
    return { action };
  }

  private decide(pause: Pause, action: Action, carriedOut = action): void {
    if (pause.decision) return;
    pause.failure.resolve(action, undefined, carriedOut);
    pause.decision = Promise.resolve({ action: carriedOut });
  }

  private end(pause: Pause): void {
    if (this.shown !== pause) return;
    this.shown = undefined;
    this.queue.shift();
    pause.ended.resolve();
  }
}
