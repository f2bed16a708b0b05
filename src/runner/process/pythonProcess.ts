// Starts Python with the runtime, and waits until it has ended. Discovery, Run and Debug all use this class.
import { readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as errors from '../../protocol/errors';
import type { Launch } from '../../protocol/launch';
import type { RuntimeOptions } from '../../protocol/runtime';
import type { UserError } from '../../protocol/userError';
import { Channel, type ChannelListener, type Message, type RuntimeProcess } from '../channel/channel';
import { PathAlias } from '../channel/pathAlias';
import { buildEnvironment, foldersOf, type Folders } from '../environment/environment';
import { runtimeFolder } from '../environment/runtimeFolder';
import { checkProgram, runtimeOptions, type Mode } from '../environment/runtimeOptions';
import { Direct } from '../placements/direct';
import { ThroughLauncher } from '../placements/launcher';
import type { Facilities, Placement, PlacementHost } from '../placements/placement';
import { InTerminal } from '../placements/terminal';
import { admitHost } from '../remote/hosts';
import { invitationFor } from '../remote/shipment';
import { describeExit, killedCode } from './exits';
import { Teardown, teardownSeconds, type StopOptions } from './teardown';

const tooOldExitCode = 86;
const keptOutput = 4000;
/** A process that has left the tree can keep the pipes open forever. */
const drainLimit = 1000;
const notController = { refusal: 'Only the process that Assertpoint started may add a host.' };

export interface ProcessListener extends ChannelListener {
  printed(stream: 'stdout' | 'stderr', text: string): void;
  notice(message: string): void;
}

/** The source is passed as text, since the frame of a script would show Assertpoint's folder to every test. */
const startingSource = () =>
  readFileSync(path.join(runtimeFolder, 'launch.py'), 'utf8').replace(/^\s*#.*\n/gm, '');

export class PythonProcess {
  readonly alias: PathAlias;
  readonly channel: Channel;
  readonly teardown = new Teardown();
  /** In milliseconds since the epoch. It is rounded up, so that a file which was saved before is older. */
  readonly began = Date.now() + 1;
  isStopped = false;
  /** The runtime got to the end of its work. */
  isDone = false;
  /** The end of Python's output, which helps to explain a failure. */
  lastOutput = '';
  private readonly folders: Folders;
  private readonly placement: Placement;
  private interpreter = "The launcher's Python";
  private readonly findOptions: () => RuntimeOptions;
  private foundOptions: RuntimeOptions | undefined;
  private hasConnected = false;
  /**
   * The first process that asked to start. No project code had run by then, so no other process can have
   * taken its place.
   */
  private root: RuntimeProcess | undefined;
  /** The project's code may have set something up. */
  private hasBegun = false;
  private deadline: NodeJS.Timeout | undefined;

  /** Throws a UserError for a launch that cannot work. */
  constructor(
    private readonly launch: Launch,
    private readonly mode: Mode,
    private readonly listener: ProcessListener,
    facilities: Facilities = {},
  ) {
    this.folders = foldersOf(launch);
    this.alias = new PathAlias(this.folders.root);
    const connected = (process: RuntimeProcess) => {
      this.hasConnected = true;
      listener.connected(process);
    };
    this.channel = new Channel({ ...listener, connected, received: this.receive.bind(this) }, this.alias);
    const host = this.asHost();
    // A script has no runner to import.
    const spares = launch.keepWarm && !launch.program ? facilities.spares : undefined;
    let env = process.env;
    if (launch.launcher.length > 0) {
      this.placement = new ThroughLauncher(launch, this.folders, mode, facilities, host);
    } else {
      const environment = buildEnvironment(launch);
      ({ python: this.interpreter, env } = environment);
      this.placement = facilities.terminal
        ? new InTerminal(launch, environment, facilities.terminal, host)
        : new Direct(environment, facilities.hasInput === true, spares, host);
    }
    checkProgram(launch, this.folders);
    this.findOptions = () => runtimeOptions(launch, { ...this.folders, env }, mode);
  }

  /** The options with local paths. Each remote machine gets them with its own paths. */
  get options(): RuntimeOptions {
    return (this.foundOptions ??= this.findOptions());
  }

  /** What happened, if Python did not end but the connection to it was lost. */
  get loss(): string | undefined {
    return this.placement.loss;
  }

  /** Resolves to the exit code when nothing is left running. Rejects with a UserError if the runtime never ran. */
  async run(): Promise<number> {
    try {
      // Working out the options reads many files, so that is done while Python starts.
      setImmediate(() => this.options);
      const code = this.isStopped ? killedCode : await this.placement.run();
      if (!this.hasConnected && !this.isStopped) throw this.startFailure(code);
      return code;
    } catch (error) {
      if (this.isStopped) return killedCode;
      throw error;
    } finally {
      clearTimeout(this.deadline);
      this.channel.close();
      for (const folder of this.options.coverageFolders)
        await rm(folder, { recursive: true, force: true }).catch(() => undefined);
    }
  }

  /** Interrupts the tests, and gives their teardown a few seconds. A second call kills Python. */
  async stop({ waitsForTeardown = false }: StopOptions = {}): Promise<void> {
    if (this.isStopped || !this.hasBegun || this.isDone || !this.placement.isRunning) return this.kill();
    this.isStopped = true;
    if (!waitsForTeardown) this.deadline = setTimeout(() => this.cutTeardownOff(), teardownSeconds * 1000);
    await this.teardown.begin(
      this.channel.processes,
      this.placement.noteDescendants?.() ?? Promise.resolve(),
    );
  }

  async kill(): Promise<void> {
    this.isStopped = true;
    await this.placement.kill();
  }

  /**
   * Does nothing unless Python started properly. debugpy takes memory, so a spare loads it only if a pause is
   * likely.
   */
  async prepareSpare(withDebugger: boolean): Promise<void> {
    if (this.root)
      await this.placement.prepareSpare?.({
        ...this.options,
        tests: this.options.tests.slice(0, 1),
        exclude: [],
        debug: withDebugger,
      });
  }

  private cutTeardownOff(): void {
    const text = `Python was killed ${teardownSeconds} seconds after Stop. Its teardown may be incomplete.\n`;
    this.listener.printed('stderr', text);
    void this.kill();
  }

  private asHost(): PlacementHost {
    const { channel, listener } = this;
    return {
      args: ['-u', '-c', startingSource()],
      token: channel.token,
      listen: () => channel.open(),
      accept: (connection, machine) => channel.accept(connection, machine),
      printed: (stream, text) => {
        this.lastOutput = (this.lastOutput + text).slice(-keptOutput);
        listener.printed(stream, text);
      },
      notice: (message) => listener.notice(message),
      drained: (more) => {
        const closed = Promise.all([more, ...[...channel.processes].map((each) => each.closed)]);
        return Promise.race([closed, delay(drainLimit, undefined, { ref: false })]);
      },
      wasReady: () => this.root !== undefined,
      isDone: () => this.isDone,
    };
  }

  private receive(sender: RuntimeProcess, message: Message): unknown {
    switch (message.type) {
      case 'join':
        return sender.machine.adapt(this.listener.received(sender, message) as RuntimeOptions);
      case 'invite':
        return sender === this.root ? invitationFor(this.launch, this.folders, this.mode) : notController;
      case 'host':
        if (sender !== this.root) return notController;
        return admitHost(message, sender.machine, this.launch, this.folders, this.options).then(
          ({ machine, reply }) => {
            if (machine) this.channel.hosts.set(message.name, machine);
            return reply;
          },
        );
      case 'detached':
        // A process id from a remote machine would name a different process here.
        return sender.machine.isRemote ? undefined : this.placement.noteDetached?.(message.pid);
      case 'ready':
        this.root ??= sender;
        break;
      case 'done':
        this.isDone = !this.isStopped;
        // On Windows, an orderly exit would leave the test's daemons running.
        if (this.isStopped && process.platform === 'win32') return this.kill();
    }
    const reply = this.teardown.reply(sender, message, () => this.listener.received(sender, message));
    if (message.type === 'ready' && this.mode !== 'discover')
      void Promise.resolve(reply).finally(() => (this.hasBegun = true));
    return reply;
  }

  private startFailure(code: number): UserError {
    const output = this.lastOutput.trim();
    if (code === tooOldExitCode) return errors.interpreterTooOld(this.interpreter, output);
    if (this.loss) return errors.connectionLostEarly(this.loss, output);
    return errors.pythonEndedEarly(this.interpreter, describeExit(code), output);
  }
}
