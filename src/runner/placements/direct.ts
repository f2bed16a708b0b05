// Python as a child of this process.
import { spawn, type ChildProcess } from 'node:child_process';
import { UserError } from '../../protocol/userError';
import { finalVariables, type Environment } from '../environment';
import { exitCodeOf, killedCode } from '../exits';
import { DetachedChildren, endGroup, endTree } from '../processTree';
import { runtimeFolder } from '../runtimeOptions';
import type { Placement, PlacementHost } from './placement';

export class Direct implements Placement {
  private child: ChildProcess | undefined;
  private readonly killed = new AbortController();
  private readonly detached = new DetachedChildren();

  constructor(
    private readonly environment: Environment,
    private readonly hasInput: boolean,
    private readonly host: PlacementHost,
  ) {}

  get isRunning(): boolean {
    return this.runningPid !== undefined;
  }

  async run(): Promise<number> {
    const { python, cwd } = this.environment;
    const env = await finalVariables(this.environment, this.killed.signal);
    const address = await this.host.listen();
    if (this.killed.signal.aborted) return killedCode;
    const child = (this.child = spawn(python, [...this.host.args, runtimeFolder], {
      cwd,
      env: { ...env, ASSERTPOINT_CHANNEL: address },
      stdio: [this.hasInput ? 'inherit' : 'ignore', 'pipe', 'pipe'],
      // A process group of its own, so that all of it can be ended at once.
      detached: process.platform !== 'win32',
      windowsHide: true,
    }));
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].setEncoding('utf8').on('data', (text: string) => this.host.printed(stream, text));
    const closed = new Promise((resolve) => child.once('close', resolve));
    const code = await new Promise<number>((resolve, reject) => {
      child.once('exit', (status, signal) => resolve(exitCodeOf(status, signal)));
      child.once('error', (error) =>
        reject(
          new UserError(`${python} could not be started (${error.message}). Correct the "python" setting.`),
        ),
      );
    });
    if (child.pid !== undefined) endGroup(child.pid);
    await this.host.drained(closed);
    if (!this.host.isDone()) await this.detached.end();
    child.stdout.destroy();
    child.stderr.destroy();
    return code;
  }

  async kill(): Promise<void> {
    this.killed.abort();
    if (this.runningPid !== undefined) await endTree(this.runningPid);
  }

  noteDetached(pid: number): void {
    this.detached.add(pid);
  }

  async noteDescendants(): Promise<void> {
    if (this.runningPid !== undefined) await this.detached.addDescendantsOf(this.runningPid);
  }

  private get runningPid(): number | undefined {
    const { child } = this;
    return child?.exitCode === null && child.signalCode === null ? child.pid : undefined;
  }
}
