// The events of every run, with or without a debugger, however it was started.
import * as vscode from 'vscode';
import type { ResolveArguments, RunEvent } from '../protocol/dap';
import type { Action, Failure } from '../protocol/failure';
import { messageOf } from '../protocol/userError';
import { showError } from './notify';
import { askXfailReason } from './xfail/reason';

export interface ActiveRun {
  readonly folder: vscode.WorkspaceFolder | undefined;
  /** Absent in a run without a debugger. */
  readonly session: vscode.DebugSession | undefined;
}

export interface Pause {
  readonly run: ActiveRun;
  readonly failure: Failure;
}

export class RunFeed implements vscode.Disposable {
  private readonly started = new vscode.EventEmitter<ActiveRun>();
  private readonly received = new vscode.EventEmitter<{ run: ActiveRun; message: RunEvent }>();
  private readonly ended = new vscode.EventEmitter<ActiveRun>();
  private readonly active = new Set<ActiveRun>();
  private pauses: Pause[] = [];

  readonly onDidStart = this.started.event;
  readonly onDidReceive = this.received.event;
  /** Fires once for each run, however it ends. */
  readonly onDidEnd = this.ended.event;

  get runs(): ActiveRun[] {
    return [...this.active];
  }

  /** The failure that the active debug session is paused at. */
  get currentPause(): Pause | undefined {
    const session = vscode.debug.activeDebugSession;
    return this.pauses.findLast(({ run }) => run.session?.id === session?.id);
  }

  start(run: ActiveRun): void {
    this.active.add(run);
    this.started.fire(run);
  }

  receive(run: ActiveRun, message: RunEvent): void {
    if (!this.active.has(run)) return;
    if (message.event === 'assertpoint/failure' && message.body.paused) {
      this.pauses.push({ run, failure: message.body });
    } else if (message.event === 'assertpoint/resolved') {
      const { failureId } = message.body;
      this.pauses = this.pauses.filter((pause) => pause.run !== run || pause.failure.id !== failureId);
    }
    this.received.fire({ run, message });
  }

  end(run: ActiveRun): void {
    if (!this.active.delete(run)) return;
    this.pauses = this.pauses.filter((pause) => pause.run !== run);
    this.ended.fire(run);
  }

  /** Ends a pause. Asks for the reason of an xfail, and shows errors itself. */
  async resolve(
    failureId: string,
    action: Action,
    options: Pick<ResolveArguments, 'record' | 'atRaise'> = {},
  ): Promise<void> {
    const pause = [this.currentPause, ...this.pauses].find((each) => each?.failure.id === failureId);
    if (!pause?.run.session) {
      void showError('The run is no longer paused at this failure.');
      return;
    }
    const request: ResolveArguments = { failureId, action, ...options };
    if (action === 'xfail') {
      request.reason = await askXfailReason(pause.failure.exception);
      if (request.reason === undefined) return;
    }
    try {
      await pause.run.session.customRequest('assertpoint/resolve', request);
    } catch (error) {
      void showError(messageOf(error));
    }
  }

  dispose(): void {
    for (const emitter of [this.started, this.received, this.ended]) emitter.dispose();
  }
}
