// A DAP client for the built adapter, with the verbs of a person at a debugger.
import assert from 'node:assert/strict';
import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import type { TestContext } from 'node:test';
import { ProtocolClient } from '@vscode/debugadapter-testsupport/lib/protocolClient';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Action, Failure } from '../../src/protocol/failure';
import type { TestResult } from '../../src/protocol/result';
import { cli, Project, python, testEnv, type Files } from './project';

/* eslint-disable @typescript-eslint/no-explicit-any -- the bodies of DAP messages */

/** Only so that a test which waits in vain fails with the transcript; nothing is timed. */
const patience = Number(process.env.ASSERTPOINT_TEST_PATIENCE ?? 120_000);

export interface Stop {
  body: DebugProtocol.StoppedEvent['body'] & { failureId?: string };
  threadId: number;
  frames: DebugProtocol.StackFrame[];
  failure: Failure;
  /** The source line of the top frame. */
  at: string;
}

export class Session extends ProtocolClient {
  readonly events: DebugProtocol.Event[] = [];
  readonly adapter: ChildProcessByStdio<Writable, Readable, null>;
  private readonly taken = new Set<DebugProtocol.Event>();

  constructor(
    t: Pick<TestContext, 'after'>,
    readonly project: Project,
    [command, ...args]: string[] = [process.execPath, cli, 'dap'],
    env: object = {},
  ) {
    super();
    this.adapter = spawn(command!, args, { env: { ...testEnv, ...env }, stdio: ['pipe', 'pipe', 'inherit'] });
    const exited = once(this.adapter, 'exit');
    this.adapter.stdin.on('error', () => undefined);
    this.connect(this.adapter.stdout, this.adapter.stdin);
    t.after(async () => {
      this.adapter.stdin.end();
      await exited;
    });
  }

  override emit(name: string, event: DebugProtocol.Event): boolean {
    this.events.push(event);
    return super.emit('event');
  }

  async request(command: string, args: object = {}): Promise<any> {
    const unanswered = once(AbortSignal.timeout(patience), 'abort').then(() => undefined);
    const response = await Promise.race([this.send(command, args), unanswered]);
    return (response ?? assert.fail(`${command} got no response.\n${this.transcript}`)).body;
  }

  /** The first event of one of these names that passes the check and has not been returned before. */
  async next(
    names: string | string[],
    check: (body: any) => boolean = () => true,
  ): Promise<DebugProtocol.Event> {
    const wanted = [names].flat();
    for (let index = 0; ; index++) {
      while (index === this.events.length) {
        const signal = AbortSignal.timeout(patience);
        await once(this, 'event', { signal }).catch(() =>
          assert.fail(`No ${String(names)} came.\n${this.transcript}`),
        );
      }
      const event = this.events[index]!;
      if (!wanted.includes(event.event) || this.taken.has(event) || !check(event.body)) continue;
      this.taken.add(event);
      return event;
    }
  }

  bodies<Body = any>(name: string): Body[] {
    return this.events.filter(({ event }) => event === name).map(({ body }) => body as Body);
  }

  get output(): string {
    return this.bodies('output')
      .map((body) => body.output as string)
      .join('');
  }

  get transcript(): string {
    const events = this.events.filter(({ event }) => event !== 'output').slice(-30);
    return `${events.map(({ event, body }) => `${event} ${JSON.stringify(body)?.slice(0, 300)}`).join('\n')}\n${this.output}`;
  }

  get failures(): Failure[] {
    return this.bodies<Failure>('assertpoint/failure');
  }

  /** The latest result of each test, by the last part of its id. */
  get results(): Record<string, TestResult> {
    return Object.fromEntries(
      this.bodies<TestResult>('assertpoint/result').map((r) => [shortName(r.testId), r]),
    );
  }

  get outcomes(): Record<string, string> {
    return Object.fromEntries(Object.entries(this.results).map(([name, result]) => [name, result.outcome]));
  }

  async launch(attributes: object = {}, configure?: (session: Session) => Promise<unknown>): Promise<this> {
    await this.request('initialize', { adapterID: 'assertpoint', pathFormat: 'path' });
    await this.request('launch', { python, cwd: this.project.root, keepWarm: false, ...attributes });
    await this.next('initialized');
    await configure?.(this);
    await this.request('configurationDone');
    return this;
  }

  async setBreakpoints(
    file: string,
    ...wanted: ({ at: string } & Partial<DebugProtocol.SourceBreakpoint>)[]
  ) {
    const breakpoints = wanted.map(({ at, ...rest }) => ({ line: this.project.line(file, at), ...rest }));
    const body = await this.request('setBreakpoints', {
      source: { path: this.project.path(file) },
      breakpoints,
    });
    return body.breakpoints as DebugProtocol.Breakpoint[];
  }

  async setFilters(filters: Record<string, string | true>) {
    const filterOptions = Object.entries(filters).map(([filterId, condition]) => ({
      filterId,
      condition: condition === true ? undefined : condition,
    }));
    const body = await this.request('setExceptionBreakpoints', { filters: [], filterOptions });
    return body.breakpoints as DebugProtocol.Breakpoint[];
  }

  /** Undefined if the run ends first. */
  async stopOrEnd(): Promise<Stop | undefined> {
    const { event, body } = await this.next(['stopped', 'terminated']);
    if (event === 'terminated') return undefined;
    const { threadId, failureId } = body;
    const frames: DebugProtocol.StackFrame[] = (await this.request('stackTrace', { threadId })).stackFrames;
    const top = frames[0];
    const at = top && readFileSync(top.source!.path!, 'utf8').split('\n')[top.line - 1]!.trim();
    return {
      body,
      threadId,
      frames,
      at: at ?? '',
      failure: this.failures.findLast(({ id }) => id === failureId)!,
    };
  }

  async stop(): Promise<Stop> {
    return (await this.stopOrEnd()) ?? assert.fail(`The run ended without a stop.\n${this.transcript}`);
  }

  resolve(stop: Stop, action: Action, reason?: string) {
    return this.request('assertpoint/resolve', { failureId: stop.body.failureId, action, reason });
  }

  async evaluate(stop: Stop, expression: string, frame = 0): Promise<string> {
    return (await this.request('evaluate', { expression, frameId: stop.frames[frame]!.id, context: 'repl' }))
      .result;
  }

  async locals(stop: Stop, frame = 0): Promise<Record<string, string>> {
    const { scopes } = await this.request('scopes', { frameId: stop.frames[frame]!.id });
    const { variables } = await this.request('variables', {
      variablesReference: scopes[0].variablesReference,
    });
    return Object.fromEntries(variables.map(({ name, value }: DebugProtocol.Variable) => [name, value]));
  }

  /** Continues from every stop, and returns them. */
  async runThrough(atEach?: (stop: Stop) => Promise<void>): Promise<Stop[]> {
    const stops: Stop[] = [];
    for (let stop = await this.stopOrEnd(); stop; stop = await this.stopOrEnd()) {
      stops.push(stop);
      await atEach?.(stop);
      await this.request('continue', { threadId: stop.threadId });
    }
    assert.deepEqual(
      this.bodies('output').filter(({ output }) =>
        /^(Assertpoint (itself|dropped)|The debugger could not)/.test(output),
      ),
      [],
    );
    return stops;
  }

  /** Fails if anything else stops. Returns the exit code. */
  async end(): Promise<number> {
    assert.deepEqual(
      (await this.runThrough()).map((stop) => stop.at),
      [],
      this.output,
    );
    return this.bodies('exited').at(-1).exitCode as number;
  }
}

export function shortName(testId: string | null): string {
  if (testId === null || testId.endsWith('.py')) return String(testId);
  return testId.includes('::') ? testId.replace(/^[^[]*::/, '') : testId.slice(testId.lastIndexOf('.') + 1);
}

export function debug(
  t: TestContext,
  files: Files,
  attributes?: object,
  configure?: (session: Session) => Promise<unknown>,
) {
  return new Session(t, new Project(files)).launch(attributes, configure);
}
