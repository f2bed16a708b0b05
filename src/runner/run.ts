// One run of tests or of a program, with or without a debugger.
import { describeConfirmation, type Confirmation } from '../protocol/confirmation';
import type { FileCoverage } from '../protocol/coverage';
import { consoleLine, type RunEvent } from '../protocol/dap';
import type { Launch, LiveOptions } from '../protocol/launch';
import { filterIds } from '../protocol/names';
import type { Replies } from '../protocol/replies';
import type { PausePolicy, Policy, RuntimeOptions } from '../protocol/runtime';
import { messageOf } from '../protocol/userError';
import type { Message, RuntimeProcess } from './channel/channel';
import { Ending, exitCodes } from './ending';
import { FailureRouter, type Pauser } from './failures/failureRouter';
import { PauseRules, type PauseSettings } from './failures/pauseRules';
import { loadGrammar, Recordings } from './failures/recordings';
import { Notices } from './output/notices';
import { OutputBatches } from './output/outputBatches';
import { OutputLimit } from './output/outputLimit';
import type { Facilities } from './placements/placement';
import { describeExit } from './process/exits';
import { PythonProcess } from './process/pythonProcess';
import type { StopOptions } from './process/teardown';
import { Attempts } from './results/attempts';
import { mergeCoverage } from './results/coverage';
import { asEarlierResult } from './results/earlierResults';
import { PauseClock } from './results/pauseClock';
import type { TestRecord } from './results/testRecord';
import { TestResults } from './results/testResults';

/** What a debug session adds to a run. */
export interface Debugger extends Pauser, PauseSettings {
  policy(): PausePolicy;
  connected(process: RuntimeProcess): void;
  /** Resolves when the process may start its work. */
  ready(process: RuntimeProcess): Promise<void>;
  /** For `breakpoint()`. Resolves to whether the process can stop. */
  prepareToStop(process: RuntimeProcess): Promise<boolean>;
  stepEnded(process: RuntimeProcess): Promise<void>;
  /** A Python of the run is about to run the project's code. This is called in a confirming run too. */
  pythonBegins(process: RuntimeProcess): Promise<void>;
  pythonEnded(): void;
}

export class Run {
  /** Restart test can replace this process. */
  python: PythonProcess;
  options: LiveOptions;
  readonly attempts = new Attempts();
  readonly pauseRules: PauseRules;
  readonly recordings = new Recordings();
  /** Without a debugger, only `assertpoint run --record` records. */
  record: Launch['record'];
  private readonly results: TestResults;
  private readonly router: FailureRouter;
  private readonly output: OutputLimit;
  private readonly batches: OutputBatches;
  private readonly emit: (event: RunEvent) => void;
  private readonly notices: Notices;
  private readonly ending: Ending;
  private readonly coverage = new Map<string, FileCoverage>();
  private isUnderWay = false;
  private hasEnvironment = false;
  private wantsNewPython = false;
  private follows: RuntimeOptions['follows'];
  /** The results from earlier Pythons that the current Python has yet to put into its runner's reports. */
  private carriedOver: TestRecord[] = [];
  private readonly clock = new PauseClock();

  /** Throws a UserError for a launch that cannot work. */
  constructor(
    private readonly launch: Launch,
    onEvent: (event: RunEvent) => void,
    private readonly session?: Debugger,
    private readonly facilities?: Facilities,
  ) {
    this.options = launch;
    this.record = session ? launch.record : 'never';
    this.batches = new OutputBatches(onEvent);
    const emit = (this.emit = this.batches.emit);
    this.results = new TestResults(this.attempts, () => this.options, emit);
    this.pauseRules = new PauseRules(
      this.attempts,
      () => this.options,
      () => this.python.isStopped,
      () => this.debug,
    );
    this.router = new FailureRouter(
      this.results,
      this.attempts,
      this.pauseRules,
      () => this.options,
      emit,
      session,
    );
    this.notices = new Notices(emit);
    this.ending = new Ending(this.results, this.attempts, this.router, this.notices);
    this.output = new OutputLimit((body) => emit({ event: 'output', body }));
    this.python = this.newPython(launch);
  }

  /** A confirming run has no debugger. */
  private get debug(): Debugger | undefined {
    return this.follows === 'confirming' ? undefined : this.session;
  }

  private newPython(launch: Launch): PythonProcess {
    const { debug } = this;
    return new PythonProcess(
      launch,
      debug ? 'debug' : 'run',
      {
        connected: (process) => {
          process.send({ type: 'policy', policy: this.policy() });
          debug?.connected(process);
        },
        received: (process, message) => this.receive(process, message),
        printed: (stream, text) => {
          // The runner would report the interrupt as an error of the test. The next Python reports the whole run.
          if (!this.wantsNewPython) this.output.write(stream, text);
        },
        notice: (message) => this.notices.notice(message),
        dropped: (reason) =>
          this.notices.notice(`Assertpoint dropped a connection that it could not read (${reason}).`),
      },
      this.facilities,
    );
  }

  /** Resolves to an exit code that agrees with the verdicts. It never rejects. */
  async execute(): Promise<number> {
    let code: number;
    try {
      code = await this.runTests();
      if (
        this.launch.confirmEdits &&
        this.results.isAfterEdit &&
        !this.python.isStopped &&
        !this.launch.program
      )
        code = (await this.confirm()) ?? code;
    } catch (error) {
      this.notices.problem(messageOf(error));
      return exitCodes.unusable;
    }
    for (const body of this.coverage.values()) this.emit({ event: 'assertpoint/coverage', body });
    this.batches.flush();
    return this.ending.exitCode(this.python, code);
  }

  private async runTests(): Promise<number> {
    let code = await this.runPython();
    while (this.wantsNewPython) {
      if (code < 0)
        this.notices.notice(`The earlier Python ${describeExit(code)}. Its teardown may be incomplete.`);
      this.carriedOver = this.results.keepFinished();
      const exclude = [...this.launch.exclude, ...this.carriedOver.flatMap(({ testId }) => testId ?? [])];
      this.succeedPython('remaining', { ...this.launch, exclude });
      code = await this.runPython();
      // The edit may have removed the only test that remained.
      if (code === exitCodes.noTests && exclude.length > this.launch.exclude.length) code = exitCodes.passed;
    }
    this.output.flush();
    this.ending.explain(this.python, code);
    this.results.close();
    return code;
  }

  private async runPython(): Promise<number> {
    const code = await this.python.run();
    this.debug?.pythonEnded();
    return code;
  }

  private succeedPython(follows: RuntimeOptions['follows'], launch: Launch): void {
    this.wantsNewPython = false;
    this.follows = follows;
    this.results.remark = undefined;
    this.router.forgetPython();
    this.attempts.forgetPython();
    this.python = this.newPython(launch);
  }

  /** Runs the whole selection again without pauses. Resolves to undefined if that is only offered. */
  private async confirm(): Promise<number | undefined> {
    const tell = (body: Confirmation) => {
      this.emit(consoleLine(describeConfirmation(body)));
      this.emit({ event: 'assertpoint/confirmation', body });
    };
    if (this.clock.runningMs > (this.launch.confirmWithin ?? Infinity) * 1000)
      return void tell({ state: 'offered' });
    this.succeedPython('confirming', this.launch);
    this.results.beginConfirmation();
    const earlierCoverage = new Map(this.coverage);
    this.coverage.clear();
    this.notices.hasProblem = false;
    this.carriedOver = [];
    tell({ state: 'started' });
    const code = await this.runTests();
    if (this.python.isStopped) for (const each of earlierCoverage) this.coverage.set(...each);
    tell(this.results.endConfirmation(this.python.isStopped));
    return code;
  }

  /** Lets teardown run. A second call kills Python. */
  stop(options?: StopOptions): Promise<void> {
    this.wantsNewPython = false;
    return this.python.stop(options);
  }

  kill(): Promise<void> {
    this.wantsNewPython = false;
    return this.python.kill();
  }

  /** Ends this Python as Stop does. A new Python then runs the tests that have no result. */
  async replacePython(reason: string): Promise<void> {
    if (this.python.isStopped) return;
    this.emit(consoleLine(`Assertpoint starts a new Python. ${reason}`));
    this.wantsNewPython = true;
    await this.python.stop();
  }

  /** Call this after the run. */
  prepareSpare(): Promise<void> {
    return this.python.prepareSpare(this.results.hasFailure);
  }

  /** The user has changed a file, whether or not the change could be applied. */
  noteEdit(): void {
    this.results.isAfterEdit = true;
  }

  noteSwap(paths: string[]): void {
    this.results.noteSwap(paths);
  }

  remarkOnResults(remark: string): void {
    this.results.remark = remark;
  }

  /** Call this when the debugger's policy changes too. */
  configure(options: LiveOptions = this.options): void {
    this.options = options;
    if (this.isUnderWay) this.tellOfPauseOn();
    for (const process of this.python.channel.processes)
      process.send({ type: 'policy', policy: this.policy() });
  }

  /** Leaves a stop that is not at a failure, such as a breakpoint, out of the tests' durations. */
  excludeFromDurations(process: RuntimeProcess, until: Promise<void>): void {
    void until.then(this.results.pauseClocks(process.hello.pid));
    void until.then(this.clock.pause());
  }

  /**
   * A client's list of filters does not show `pauseOn`. Without this notice, a run would pass failures with
   * no explanation.
   */
  private tellOfPauseOn(): void {
    this.isUnderWay = true;
    const filters = this.debug?.policy().filters;
    for (const id of filters ? filterIds : []) {
      const setting = this.options.pauseOn[id];
      const isOff = setting === false && id !== 'caught' && filters?.[id] === undefined;
      if (isOff) this.notices.notice(`pauseOn: "${id}" is off.`);
      else if (setting && setting === filters?.[id])
        this.notices.notice(`pauseOn: "${id}" pauses only if ${setting}`);
    }
  }

  private policy(): Policy {
    const debugging = this.debug?.policy() ?? { filters: {}, breakpoints: [], tracing: false };
    const recordedTests = [...this.recordings.askedFor];
    if (this.follows === 'confirming')
      return { ...debugging, rules: this.options.outcomeRules, record: 'never', recordedTests: [] };
    return { ...debugging, rules: this.options.outcomeRules, record: this.record, recordedTests };
  }

  private receive(process: RuntimeProcess, message: Message): unknown {
    switch (message.type) {
      case 'join':
        return { ...this.python.options, follows: this.follows };
      case 'ready':
        return this.session && this.begin(this.session, process);
      case 'earlierResults': {
        const isCutShort = this.follows === 'confirming' && this.python.isStopped;
        const records = isCutShort ? this.results.stillUnconfirmed : this.carriedOver.splice(0);
        return { results: records.flatMap(asEarlierResult) } satisfies Replies['earlierResults'];
      }
      case 'successor':
        return { follows: this.wantsNewPython } satisfies Replies['successor'];
      case 'environment': {
        const { python, version, framework } = message;
        if (this.hasEnvironment) return undefined;
        this.hasEnvironment = true;
        return this.emit({ event: 'assertpoint/environment', body: { python, version, framework } });
      }
      case 'problem':
        return this.notices.problem(message.message);
      case 'notice':
        return this.notices.notice(message.message);
      case 'fault':
        return this.notices.notice(
          `Assertpoint itself failed, and left the test alone. Please report it:\n${message.text}`,
        );
      case 'started':
        return this.results.start(message.test, process.hello.pid);
      case 'uncollected': {
        const record = this.results.record(message.testId);
        record.path = message.path;
        return record.reports ? undefined : this.results.finish(record, [message.report]);
      }
      case 'finished': {
        const record = this.results.record(message.testId);
        if (this.attempts.isRestarting(record))
          return void this.replacePython('The test could not be repeated in the same process.');
        this.router.testEnds(record);
        record.xfailTarget = message.xfailTarget ?? undefined;
        if (message.reports.length === 0) return this.results.abandon(record);
        return this.results.finish(record, message.reports, message.output);
      }
      case 'covered':
        return void this.coverage.set(
          message.file.path,
          mergeCoverage(this.coverage.get(message.file.path), message.file),
        );
      case 'crashed':
        return this.ending.markCrashed(message.testId, `Python ${describeExit(message.code)}`);
      case 'recorded':
        return this.recordings.append(process, message);
      case 'failure': {
        if (this.results.remark) message.details.remarks.push(this.results.remark);
        const failure = this.recordings.withPast(process, message);
        const report = () => this.router.report(process, failure);
        return (failure.past && loadGrammar()?.then(report)) ?? report();
      }
      case 'unreadJobs':
        return this.router.failUnreadJobs(message.jobs);
      case 'turn':
        return this.router.turn(process, message.failureId);
      case 'verdict':
        return this.router.verdict(message.testId, message.outcome, message.final);
      case 'tracebacks':
        return this.router.tracebacks(message.testId);
      case 'breakpoint':
        return Promise.resolve(this.debug?.prepareToStop(process)).then(
          (attached = false): Replies['breakpoint'] => ({ attached }),
        );
      case 'stepEnded':
        return this.debug?.stepEnded(process);
      case 'done':
        return this.debug?.idle();
      case 'detached':
      case 'invite':
      case 'host':
      case 'flush':
      case 'preview':
      case 'collected':
        return undefined;
    }
  }

  private async begin(session: Debugger, process: RuntimeProcess): Promise<void> {
    await session.pythonBegins(process);
    await this.debug?.ready(process);
    this.tellOfPauseOn();
  }
}

/** Runs without pauses. Trouble arrives as `assertpoint/problem`. */
export function startRun(
  launch: Launch,
  onEvent: (event: RunEvent) => void,
  facilities?: Facilities,
  { records = false } = {},
) {
  try {
    const run = new Run(launch, onEvent, undefined, facilities);
    if (records) run.record = 'always';
    const finished = run.execute().finally(() => run.prepareSpare());
    return {
      finished,
      stop: (options?: StopOptions) => run.stop(options).then(async () => void (await finished)),
    };
  } catch (error) {
    // The problem is sent later, so that the caller has its handle before any event comes.
    const finished = Promise.resolve().then(() => {
      onEvent({ event: 'assertpoint/problem', body: { message: messageOf(error) } });
      return exitCodes.unusable;
    });
    return { finished, stop: async () => void (await finished) };
  }
}
