// Starts Python with the runtime, and sees it out. Discovery, Run and Debug all come through here.
import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { constants, tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Launch } from '../protocol/launch';
import type { RuntimeOptions } from '../protocol/runtime';
import { InterpreterError, UserError } from '../protocol/userError';
import { Channel, type ChannelListener } from './channel';
import { buildEnvironment, type Environment } from './environment';
import { PathAlias } from './pathAlias';
import { DetachedChildren, endGroup, endTree } from './processTree';
import { runtimeFolder, runtimeOptions, type Mode } from './runtimeOptions';
import { Teardown, teardownSeconds } from './teardown';

const tooOldExitCode = 86;
const isWindows = process.platform === 'win32';
const keptOutput = 4000;
/** A process that has left the tree can hold the pipes open for good. */
const drainLimit = 1000;

export interface ProcessListener extends ChannelListener {
  printed(stream: 'stdout' | 'stderr', text: string): void;
}

/** Windows has no signals: a crash ends a process with an error status, such as this access violation. */
const firstErrorStatus = 0xc0000005;

/** Negative for a signal, as Python has it. */
export function describeExit(code: number): string {
  if (code >= firstErrorStatus) return `crashed with status 0x${code.toString(16).toUpperCase()}`;
  const signal = Object.entries(constants.signals).find(([, number]) => number === -code);
  return signal ? `was killed by ${signal[0]}` : `exited with code ${code}`;
}

/** It is passed as text, since the frame of a script would show our folder to every test. */
const launcherSource = () =>
  readFileSync(path.join(runtimeFolder, 'launch.py'), 'utf8').replace(/^\s*#.*\n/gm, '');

export class PythonProcess {
  readonly environment: Environment;
  readonly options: RuntimeOptions;
  readonly alias: PathAlias;
  readonly channel: Channel;
  readonly teardown = new Teardown();
  isStopped = false;
  /** The runtime got to the end of its work. */
  isDone = false;
  /** The end of what it printed, to explain a failure by. */
  lastOutput = '';
  private child: ChildProcess | undefined;
  private hasConnected = false;
  /** The project's code may have set something up. */
  private hasBegun = false;
  private deadline: NodeJS.Timeout | undefined;
  private readonly killed = new AbortController();
  private readonly detached = new DetachedChildren();

  /** Throws a UserError for a launch that cannot work. */
  constructor(
    launch: Launch,
    mode: Mode,
    private readonly listener: ProcessListener,
  ) {
    this.environment = buildEnvironment(launch);
    const alias = (this.alias = new PathAlias(this.environment.root));
    const real = (tests: string[]) => tests.map((test) => alias.toReal(test));
    const selection = { tests: real(launch.tests), exclude: real(launch.exclude) };
    this.options = runtimeOptions({ ...launch, ...selection }, this.environment, mode);
    const connected: ChannelListener['connected'] = (process) => {
      this.hasConnected = true;
      listener.connected(process);
    };
    const received: ChannelListener['received'] = (process, message) => {
      if (message.type === 'detached') this.detached.add(message.pid);
      if (message.type === 'done') this.isDone = !this.isStopped;
      // There, an orderly exit would let the test's daemons stay.
      if (message.type === 'done' && this.isStopped && isWindows) return this.kill();
      const reply = this.teardown.reply(process, message, () => listener.received(process, message));
      if (message.type === 'ready' && mode !== 'discover')
        void Promise.resolve(reply).finally(() => (this.hasBegun = true));
      return reply;
    };
    this.channel = new Channel({ ...listener, connected, received }, (json) => alias.parse(json));
  }

  /** Resolves to the exit code when nothing is left running. Rejects with a UserError if the runtime never ran. */
  async run(): Promise<number> {
    try {
      const address = await this.channel.open();
      const { finishActivation, cwd } = this.environment;
      if (finishActivation) this.environment.env = await finishActivation(cwd, this.killed.signal);
      if (this.isStopped) return -constants.signals.SIGKILL;
      if (this.options.coverage)
        this.options.coverageFolder = mkdtempSync(path.join(tmpdir(), 'assertpoint-'));
      const code = await this.spawn(address);
      if (!this.hasConnected && !this.isStopped) throw this.startFailure(code);
      return code;
    } finally {
      clearTimeout(this.deadline);
      this.channel.close();
      const { coverageFolder } = this.options;
      if (coverageFolder) await rm(coverageFolder, { recursive: true, force: true }).catch(() => undefined);
    }
  }

  /** Interrupts the tests, and gives their teardown a few seconds. A second call kills. */
  async stop(): Promise<void> {
    const pid = this.runningPid;
    if (this.isStopped || !this.hasBegun || this.isDone || pid === undefined) return this.kill();
    this.isStopped = true;
    this.deadline = setTimeout(() => {
      const text = `Python was killed ${teardownSeconds} seconds after Stop. Its teardown may be incomplete.\n`;
      this.listener.printed('stderr', text);
      void this.kill();
    }, teardownSeconds * 1000);
    await this.teardown.begin(this.channel.processes, this.detached.addDescendantsOf(pid));
  }

  async kill(): Promise<void> {
    this.isStopped = true;
    this.killed.abort();
    const pid = this.runningPid;
    if (pid !== undefined) await endTree(pid);
  }

  private get runningPid(): number | undefined {
    const { child } = this;
    return child?.exitCode === null && child.signalCode === null ? child.pid : undefined;
  }

  private async spawn(address: string): Promise<number> {
    const { python, cwd, env } = this.environment;
    const child = (this.child = spawn(python, ['-u', '-c', launcherSource(), runtimeFolder], {
      cwd,
      env: { ...env, ASSERTPOINT_CHANNEL: address },
      stdio: ['ignore', 'pipe', 'pipe'],
      // A process group of its own, so that all of it can be ended at once.
      detached: !isWindows,
      windowsHide: true,
    }));
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        this.lastOutput = (this.lastOutput + text).slice(-keptOutput);
        this.listener.printed(stream, text);
      });
    }
    const drained = new Promise((resolve) => child.once('close', resolve));
    const code = await new Promise<number>((resolve, reject) => {
      child.once('exit', (status, signal) => resolve(signal ? -constants.signals[signal] : (status ?? 1)));
      child.once('error', (error) =>
        reject(
          new UserError(`${python} could not be started (${error.message}). Correct the "python" setting.`),
        ),
      );
    });
    if (child.pid !== undefined) endGroup(child.pid);
    const closed = [...this.channel.processes].map((each) => each.closed);
    await Promise.race([Promise.all([drained, ...closed]), delay(drainLimit, undefined, { ref: false })]);
    // After an orderly end, such a child is a daemon that is meant to stay.
    if (!this.isDone) await this.detached.end();
    child.stdout.destroy();
    child.stderr.destroy();
    return code;
  }

  private startFailure(code: number): UserError {
    const { python } = this.environment;
    const output = this.lastOutput.trim();
    const remedy = 'Choose Python 3.10 or newer with the "python" setting.';
    if (code === tooOldExitCode)
      return new InterpreterError(`${python} is Python ${output}, which is too old. ${remedy}`);
    const said = output ? ` It printed: ${output}` : '';
    return new UserError(`${python} ${describeExit(code)} before it ran any test. ${remedy}${said}`);
  }
}
