// The debug session: takes the client's requests, and owns the run.
import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { resolveArgumentsSchema, savedArgumentsSchema, type RunEvent, type XfailMark } from '../protocol/dap';
import * as errors from '../protocol/errors';
import { launchSchema, liveOptionsSchema, type Launch, type LiveOptions } from '../protocol/launch';
import { parseInput } from '../protocol/parseInput';
import { idOf, messageOf } from '../protocol/userError';
import { buildEnvironment } from '../runner/environment/environment';
import { BorrowedSpares } from '../runner/spares/borrowing';
import { SpareKeeper } from '../runner/spares/keeper';
import { Breakpoints } from './breakpoints';
import { capabilities } from './capabilities';
import { ClientSaves } from './clientSaves';
import { terminalFor } from './clientTerminal';
import { ConditionChecker } from './conditions';
import { Coordinates } from './coordinates';
import { DebugRun } from './debugRun';
import { EventOrder, moves } from './eventOrder';
import { inspections } from './inspection';
import { pastRequests } from './past/requests';

type Handler = (args: never) => unknown;

const attribute = (name: string) => `The launch attribute "${name}"`;
/** In milliseconds. */
const lingering = 200;
const pythonSource = /(\.pyw?|[\\/][^.\\/]+)$/i;

export class AssertpointSession extends DebugSession {
  private launch: Launch | undefined;
  private current: { debug: DebugRun; finished: Promise<unknown> } | undefined;
  private readonly conditions = new ConditionChecker(() => this.interpreter());
  private readonly breakpoints = new Breakpoints(this.conditions);
  private readonly eventOrder = new EventOrder();
  private readonly clientSaves = new ClientSaves((event) => this.send(event));
  private readonly ownSpares = new SpareKeeper();
  private clientId: string | undefined;
  private hasTerminal = false;
  private coordinates = new Coordinates();
  private configurationDone: () => void = () => undefined;
  private readonly configured = new Promise<void>((resolve) => (this.configurationDone = resolve));
  /** Requests that change the session's state take effect in the order in which they came. */
  private inOrder: Promise<unknown> = Promise.resolve();

  private readonly ordered: Record<string, Handler> = {
    initialize: (args: DebugProtocol.InitializeRequestArguments) => {
      this.coordinates = new Coordinates(args);
      this.clientId = args.clientID;
      this.hasTerminal = args.supportsRunInTerminalRequest === true;
      return capabilities;
    },
    launch: (args: object) => this.begin(args),
    attach: () => Promise.reject(errors.cannotAttach()),
    configurationDone: () => this.configurationDone(),
    setBreakpoints: ({ source: { path = '' }, breakpoints = [] }: DebugProtocol.SetBreakpointsArguments) =>
      // Any other file's breakpoints would switch tracing on for nothing.
      pythonSource.test(path)
        ? this.applied(this.breakpoints.setInFile(path, breakpoints))
        : {
            breakpoints: breakpoints.map(() => ({ verified: false, message: 'This is not a Python file.' })),
          },
    setFunctionBreakpoints: ({ breakpoints }: DebugProtocol.SetFunctionBreakpointsArguments) =>
      this.applied(this.breakpoints.setFunctions(breakpoints)),
    setExceptionBreakpoints: (args: Partial<DebugProtocol.SetExceptionBreakpointsArguments>) =>
      this.applied(this.breakpoints.setFilters({ filters: [], ...args })),
    'assertpoint/configure': (args: object) => this.configure(args),
    restart: (args: { arguments?: object }) => this.restart(args.arguments ?? this.launch ?? {}),
  };

  private readonly immediate: Record<string, Handler> = {
    ...Object.fromEntries(
      Object.entries({ ...inspections, ...pastRequests }).map(([name, inspect]) => [
        name,
        (args: object) => {
          const { debug, clientId } = this;
          const inPast = name in inspections && debug.rewind.inspectionFor(args, debug.ids.ownerOf(args));
          const answer = inPast ? inPast.requests[name] : undefined;
          return answer ? answer(args as never, clientId) : inspect(debug, args, clientId);
        },
      ]),
    ),
    threads: async () => ({ threads: (await this.current?.debug.listThreads()) ?? [] }),
    pause: (args: DebugProtocol.PauseArguments) => this.debug.pause(args, this.clientId),
    continue: async (args: { threadId: number }) => ({
      allThreadsContinued: await this.debug.proceed('continue', args),
    }),
    next: async (args: { threadId: number }) => void (await this.debug.proceed('next', args)),
    stepIn: async (args: { threadId: number }) => void (await this.debug.proceed('stepIn', args)),
    stepOut: async (args: { threadId: number }) => void (await this.debug.proceed('stepOut', args)),
    'assertpoint/resolve': (args: object) =>
      this.debug.pauses.resolve(parseInput(resolveArgumentsSchema, args, (name) => `"${name}"`)),
    'assertpoint/saved': (args: object) =>
      this.clientSaves.done(parseInput(savedArgumentsSchema, args, (name) => `"${name}"`).paths),
    terminate: () => this.terminate(),
    disconnect: () => this.endRun(),
  };

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    const call = (handlers: Record<string, Handler>) => {
      const handler = Object.hasOwn(handlers, command) ? handlers[command] : undefined;
      if (!handler) throw errors.unsupportedRequest(command);
      return handler(this.coordinates.fromClient(command, request.arguments ?? {}) as never);
    };
    const isOrdered = command in this.ordered;
    const result = (isOrdered ? this.inOrder : Promise.resolve()).then(() =>
      call(isOrdered ? this.ordered : this.immediate),
    );
    if (isOrdered) this.inOrder = result.catch(() => undefined);
    void this.respond(request, result);
  }

  /** This also runs when the client has gone without a `disconnect` request. */
  override shutdown(): void {
    this.ownSpares.drop();
    void this.endRun().finally(() => process.stdout.write('', () => process.exit(0)));
  }

  private async respond(request: DebugProtocol.Request, result: Promise<unknown>): Promise<void> {
    const response: DebugProtocol.Response = new Response(request);
    const responded = this.eventOrder.expectResponse(request.command);
    try {
      const body = await result;
      response.body = this.coordinates.toClient(request.command, body);
    } catch (error) {
      const message = messageOf(error);
      const showUser = ['launch', 'attach', 'restart'].includes(request.command);
      // The text is sent as a variable, so that a client does not mistake its braces for placeholders.
      const body = { error: { id: idOf(error), format: '{_text}', variables: { _text: message }, showUser } };
      Object.assign(response, { success: false, message, body });
    }
    this.sendResponse(response);
    responded();
    if (!response.success && moves.has(request.command))
      this.current?.debug.repeatStop((request.arguments ?? {}) as object, this.clientId);
    if (request.command === 'initialize') this.send('initialized');
    if (request.command === 'disconnect') this.shutdown();
    if (['launch', 'restart'].includes(request.command) && !this.current) this.send('terminated');
  }

  private get debug(): DebugRun {
    if (!this.current) throw errors.notLaunched();
    return this.current.debug;
  }

  private send(event: string, body?: object): void {
    // Events come in bursts. A write for each would wake the client for each, and take CPU time from the tests.
    if (!process.stdout.writableCorked) {
      process.stdout.cork();
      process.nextTick(() => process.stdout.uncork());
    }
    const converted = this.coordinates.toClient(event, body);
    this.eventOrder.send(event, () => this.sendEvent(new Event(event, converted)));
  }

  private interpreter(): string | undefined {
    // A Python on this machine may not know the syntax of the Python on the remote machine.
    if (this.launch?.launcher.length) return undefined;
    try {
      return buildEnvironment(this.launch ?? launchSchema.parse({ envFile: '' })).python;
    } catch {
      return undefined;
    }
  }

  private async checkConditions({ pauseOn, outcomeRules }: LiveOptions): Promise<void> {
    const conditions = [
      ...Object.entries(pauseOn).map(([filter, condition]) => [`pauseOn.${filter}`, condition] as const),
      ...outcomeRules.map(({ when }, index) => [`outcomeRules[${index}].when`, when] as const),
    ];
    for (const [name, condition] of conditions) {
      const problem = typeof condition === 'string' && (await this.conditions.problem(condition));
      if (problem) throw errors.invalidCondition(name, problem);
    }
  }

  private async begin(args: object): Promise<void> {
    if (this.current) throw errors.alreadyLaunched();
    const launch = (this.launch = parseInput(launchSchema, args, attribute));
    await this.checkConditions(launch);
    this.breakpoints.pauseOn = launch.pauseOn;
    this.breakpoints.resetHits();
    const marks: XfailMark[] = [];
    const emit = ({ event, body }: RunEvent) => {
      if (event === 'assertpoint/xfail' && launch.xfailWriter === 'adapter') marks.push(body);
      if (event === 'assertpoint/problem')
        this.send('output', { category: 'stderr', output: `${body.message}\n` });
      this.send(event, body);
    };
    const saved = () => (launch.clientSaves ? this.clientSaves.request() : Promise.resolve([]));
    const terminal = terminalFor(launch, this.hasTerminal ? this : undefined, emit);
    const spares = launch.spares ? new BorrowedSpares(launch.spares) : this.ownSpares;
    if (!launch.keepWarm) this.ownSpares.drop();
    const debug = new DebugRun(launch, this.breakpoints, this.configured, emit, this.send.bind(this), saved, {
      terminal,
      spares,
    });
    const finished = (launch.noDebug ? this.configured : Promise.resolve())
      .then(() => debug.run.execute())
      .then(async (exitCode) => {
        await this.writeMarks(marks);
        if (this.current?.debug !== debug) return;
        this.send('exited', { exitCode });
        this.send('terminated');
        // The adapter's own spare Python ends with the adapter, and most clients disconnect at once.
        if (launch.spares) await debug.run.prepareSpare();
        else setTimeout(() => void debug.run.prepareSpare(), lingering).unref();
      });
    this.current = { debug, finished };
  }

  private async writeMarks(marks: XfailMark[]): Promise<void> {
    if (marks.length === 0) return;
    const { writeXfailMarks } = await import('./xfailWriter.js');
    for (const sentence of await writeXfailMarks(marks, __dirname)) {
      this.send('output', { category: 'console', output: `${sentence}\n` });
    }
  }

  private async terminate(): Promise<void> {
    const run = this.current;
    await run?.debug.stop();
    this.configurationDone();
    await run?.finished;
  }

  private async endRun(run = this.current): Promise<void> {
    await run?.debug.run.kill();
    this.configurationDone();
    await run?.finished;
  }

  private async restart(args: object): Promise<void> {
    const previous = this.current;
    this.current = undefined;
    await this.endRun(previous);
    await this.begin(args);
  }

  private async configure(args: object): Promise<void> {
    const options = parseInput(liveOptionsSchema, { ...this.launch, ...args }, (name) => `"${name}"`);
    await this.checkConditions(options);
    if (this.launch) this.launch = { ...this.launch, ...options };
    this.breakpoints.pauseOn = options.pauseOn;
    this.debug.run.configure(options);
    await this.debug.synchronize();
  }

  private async applied(change: DebugProtocol.Breakpoint[] | Promise<DebugProtocol.Breakpoint[]>) {
    const breakpoints = await change;
    await this.current?.debug.synchronize();
    return { breakpoints };
  }
}
