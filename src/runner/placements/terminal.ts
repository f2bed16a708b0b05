// Python on this machine, in the user's terminal.
import path from 'node:path';
import * as errors from '../../protocol/errors';
import type { Launch } from '../../protocol/launch';
import { versionSchema } from '../../protocol/relay';
import { finalVariables, type Environment } from '../environment/environment';
import { runtimeFolder } from '../environment/runtimeFolder';
import { killedCode } from '../process/exits';
import { callFromTerminal } from './fromTerminal';
import type { Placement, PlacementHost, Terminal } from './placement';
import { supervise } from './supervised';
import { Tunnel } from './tunnel';

const describesTerminal = /^(TERM|COLORTERM|TERM_PROGRAM\w*|COLUMNS|LINES)$/;

export class InTerminal implements Placement {
  isRunning = false;
  loss: string | undefined;
  private tunnel: Tunnel | undefined;
  private readonly killed = new AbortController();

  constructor(
    private readonly launch: Launch,
    private readonly environment: Environment,
    private readonly terminal: Terminal,
    private readonly host: PlacementHost,
  ) {}

  async run(): Promise<number> {
    const { python, cwd } = this.environment;
    const variables = await this.variables();
    const address = await this.host.listen();
    const args = [python, '-I', '-S', path.join(runtimeFolder, 'terminal.py')];
    const { socket, hello } = await callFromTerminal(this.terminal, { args, cwd }, this.killed.signal);
    const tunnel = (this.tunnel = new Tunnel(socket, socket));
    const [major, minor] = versionSchema.parse(hello.version);
    if (major < 3 || minor < 10) throw errors.interpreterTooOld(python, `${major}.${minor}`);
    this.isRunning = true;
    const env = { ...variables, ASSERTPOINT_CHANNEL: address };
    const code = await supervise(tunnel, { args: this.host.args, cwd, env, streams: 'terminal' }, this.host);
    await tunnel.closed;
    this.isRunning = false;
    if (code === undefined) this.loss = 'The terminal was closed';
    return code ?? killedCode;
  }

  async kill(): Promise<void> {
    this.killed.abort();
    this.tunnel?.end();
    await this.tunnel?.closed;
  }

  /** Python gets the same variables as in any other run, so that the verdicts are the same. */
  private async variables(): Promise<Record<string, string | null>> {
    const all = await finalVariables(this.environment, this.killed.signal);
    const ours = Object.entries(all).filter(([name]) => !describesTerminal.test(name));
    return { ...this.launch.env, ...(Object.fromEntries(ours) as Record<string, string>) };
  }
}
