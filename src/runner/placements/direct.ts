// Runs Python as a child of this process, or uses the spare Python that is waiting.
import type { Recipe } from '../../protocol/spares';
import { finalVariables, type Environment } from '../environment/environment';
import { runtimeFolder } from '../environment/runtimeFolder';
import { killedCode } from '../process/exits';
import { DetachedChildren, endGroup, endTree } from '../process/processTree';
import type { Spares } from '../spares/keeper';
import { startChild, type Child } from './child';
import type { Placement, PlacementHost } from './placement';

export class Direct implements Placement {
  private recipe: Recipe | undefined;
  private runningPid: number | undefined;
  private readonly killed = new AbortController();
  private readonly detached = new DetachedChildren();

  constructor(
    private readonly environment: Environment,
    private readonly hasInput: boolean,
    private readonly spares: Spares | undefined,
    private readonly host: PlacementHost,
  ) {}

  get isRunning(): boolean {
    return this.runningPid !== undefined;
  }

  async run(): Promise<number> {
    const { python, cwd } = this.environment;
    const env = await finalVariables(this.environment, this.killed.signal);
    const recipe = (this.recipe = { python, args: [...this.host.args, runtimeFolder], cwd, env });
    const address = await this.host.listen();
    const spare = await this.spares?.take(recipe, address);
    const code = spare && (await this.seeOut(spare));
    // A spare that is out of date exits before it runs anything of the project's.
    if (code !== undefined && this.host.wasReady()) return code;
    if (this.killed.signal.aborted) return killedCode;
    return this.seeOut(startChild(recipe, address, this.hasInput ? 'inherit' : 'ignore'));
  }

  async kill(): Promise<void> {
    this.killed.abort();
    if (this.runningPid !== undefined) await endTree(this.runningPid);
  }

  async prepareSpare(options: object): Promise<void> {
    if (this.recipe) await this.spares?.prepare(this.recipe, options);
  }

  noteDetached(pid: number): void {
    this.detached.add(pid);
  }

  async noteDescendants(): Promise<void> {
    if (this.runningPid !== undefined) await this.detached.addDescendantsOf(this.runningPid);
  }

  private async seeOut(child: Child): Promise<number> {
    this.runningPid = child.pid;
    child.listen((stream, text) => this.host.printed(stream, text));
    if (this.killed.signal.aborted) await this.kill();
    const code = await child.exited.finally(() => (this.runningPid = undefined));
    if (child.pid !== undefined) endGroup(child.pid);
    await this.host.drained(child.closed);
    if (!this.host.isDone()) await this.detached.end();
    child.stopListening();
    return code;
  }
}
