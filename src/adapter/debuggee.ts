// One Python process as the debugger sees it. debugpy is loaded into the process only when something needs debugpy.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { ProcessEnded, type RuntimeProcess } from '../runner/channel/channel';
import type { PathAlias } from '../runner/channel/pathAlias';
import type { Breakpoints } from './breakpoints';
import { connectDebugpy, type DebugpyClient } from './debugpyClient';

export interface DebuggeeHost {
  breakpoints: Breakpoints;
  justMyCode: boolean;
  alias: PathAlias;
  attached(debuggee: Debuggee, threads: DebugProtocol.Thread[]): void;
  event(debuggee: Debuggee, event: DebugProtocol.Event): void;
  closed(debuggee: Debuggee): void;
}

type BreakpointsBody = DebugProtocol.SetBreakpointsResponse['body'];

export class Debuggee {
  client: DebugpyClient | undefined;
  isStopped = false;
  /** From debugpy's breakpoint ids to the session's. */
  readonly breakpointIds = new Map<number, number>();
  private readonly sent = new Map<string, string>();
  private steps: Promise<unknown> = Promise.resolve();
  private onRunning: (() => void)[] = [];
  /** A stop is expected or has come, so tracing must stay on even without breakpoints. */
  private keepsTracing = false;

  constructor(
    readonly process: RuntimeProcess,
    private readonly host: DebuggeeHost,
  ) {
    void process.closed.then(() => {
      this.client?.close();
      host.closed(this);
      this.markRunning();
    });
  }

  /** Loads debugpy if necessary, and turns tracing on until the next `continue`. */
  prepareToStop(): Promise<DebugpyClient> {
    return this.inOrder(async () => {
      const client = await this.attach();
      this.keepsTracing = true;
      await this.updateTracing();
      return client;
    });
  }

  /** Sends the current breakpoints to debugpy. */
  synchronize(): Promise<void> {
    return this.inOrder(async () => {
      if (!this.client && !this.host.breakpoints.needTracing) return;
      await this.sendBreakpoints(await this.attach());
      await this.updateTracing();
    });
  }

  /** `continue` or a step, with debugpy's own ids. */
  proceed(command: string, args: object, expectsStop: boolean): Promise<void> {
    return this.inOrder(async () => {
      this.isStopped = false;
      this.keepsTracing = expectsStop;
      let isAccepted = false;
      try {
        if (expectsStop) await this.updateTracing();
        await this.client?.request(command, args);
        isAccepted = true;
        if (!expectsStop) await this.updateTracing();
      } catch (error) {
        // The process ended before it could answer.
        if (error instanceof ProcessEnded) return;
        if (!isAccepted) this.markStopped();
        throw error;
      } finally {
        if (!this.isStopped) this.markRunning();
      }
    });
  }

  /** Call this when a step will not end in a stop after all. */
  release(): Promise<void> {
    return this.inOrder(async () => {
      this.keepsTracing = this.isStopped;
      await this.updateTracing();
    });
  }

  markStopped(): void {
    this.isStopped = this.keepsTracing = true;
  }

  whenRunning(): Promise<void> {
    return this.isStopped ? new Promise((resolve) => this.onRunning.push(resolve)) : Promise.resolve();
  }

  private markRunning(): void {
    this.isStopped = false;
    for (const resolve of this.onRunning.splice(0)) resolve();
  }

  /**
   * Runs these changes one at a time. Otherwise the end of one stop could turn tracing off just after the
   * next stop has turned it on.
   */
  private inOrder<T>(step: () => Promise<T>): Promise<T> {
    const result = this.steps.then(step);
    this.steps = result.catch(() => undefined);
    return result;
  }

  private async updateTracing(): Promise<void> {
    const { needTracing, needEveryCall } = this.host.breakpoints;
    const on = this.keepsTracing || needTracing;
    await this.process.command({ type: 'trace', on, linesOnly: !this.keepsTracing && !needEveryCall });
  }

  private async attach(): Promise<DebugpyClient> {
    if (this.client) return this.client;
    const { client, loaded } = await connectDebugpy(this.process);
    const { justMyCode, alias } = this.host;
    await client.request('initialize', { adapterID: 'assertpoint', pathFormat: 'path' });
    await client.request('attach', {
      justMyCode,
      stopAllThreadsOnSuspend: true,
      pathMappings:
        alias.isLink && !this.process.machine.isRemote
          ? [{ localRoot: alias.opened, remoteRoot: alias.real }]
          : [],
    });
    await client.request('configurationDone');
    await loaded;
    const { threads } = await client.request<DebugProtocol.ThreadsResponse['body']>('threads');
    this.client = client;
    this.host.attached(this, threads);
    client.onEvent = (event) => this.host.event(this, event);
    return client;
  }

  private async sendBreakpoints(client: DebugpyClient): Promise<void> {
    const { ordinary, functions, needExceptions } = this.host.breakpoints;
    for (const [path, breakpoints] of ordinary) {
      await this.sendChanged(client, 'setBreakpoints', { source: { path }, breakpoints }, path);
    }
    await this.sendChanged(client, 'setFunctionBreakpoints', { breakpoints: functions });
    // The runtime takes these events for the `caught` filter and for `atRaise`; debugpy never stops on them.
    await this.sendChanged(client, 'setExceptionBreakpoints', {
      filters: needExceptions ? ['raised'] : [],
    });
  }

  private async sendChanged(
    client: DebugpyClient,
    command: string,
    args: { breakpoints?: { id: number; line?: number }[]; [key: string]: unknown },
    key = command,
  ): Promise<void> {
    const json = JSON.stringify(args);
    if (this.sent.get(key) === json) return;
    this.sent.set(key, json);
    const body = await client.request<Partial<BreakpointsBody> | undefined>(command, args);
    for (const [index, { id: local, verified, line, message }] of (body?.breakpoints ?? []).entries()) {
      const ours = args.breakpoints?.[index];
      if (!ours) continue;
      if (local !== undefined) this.breakpointIds.set(local, ours.id);
      if (!this.process.hello.root || (verified && line === ours.line)) continue;
      const breakpoint = { id: ours.id, verified, line, message };
      this.host.event(this, {
        seq: 0,
        type: 'event',
        event: 'breakpoint',
        body: { reason: 'changed', breakpoint },
      });
    }
  }
}
