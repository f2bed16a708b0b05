// Runs Python on a remote machine through a launcher, such as ssh or a container engine.
import path from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import * as z from 'zod';
import * as errors from '../../protocol/errors';
import type { Launch } from '../../protocol/launch';
import { surveySchema, type Order } from '../../protocol/relay';
import { givenVariables, inheritedVariables, type Folders } from '../environment/environment';
import { runtimeFolder } from '../environment/runtimeFolder';
import type { Mode } from '../environment/runtimeOptions';
import { withVariables } from '../environment/variables';
import { describeExit, killedCode } from '../process/exits';
import { mapForLauncher } from '../remote/mappings';
import { obstacleIn, RemoteMachine } from '../remote/remoteMachine';
import { archiveOf, invitationFor } from '../remote/shipment';
import { callFromTerminal } from './fromTerminal';
import { garbledTunnel } from './launcherFaults';
import { LauncherProcess } from './launcherProcess';
import type { Facilities, Placement, PlacementHost } from './placement';
import { supervise } from './supervised';
import { streams, type Tunnel } from './tunnel';

const sizeSchema = z.tuple([z.int(), z.int()]);

/** The interpreter names to try, in order. The next is tried only if the launcher's error mentions the last. */
function interpreterWords({ python, launcher }: Launch): string[] {
  if (python === undefined) return ['python3', 'python'];
  if (/^[\w@%+=:,./\\~-]+$/.test(python)) return [python];
  // The quoted form comes first. A launcher without a shell only fails on it, while a shell would interpret
  // the unquoted form.
  const quoted = `'${python.replaceAll("'", `'\\''`)}'`;
  return launcher.some((word) => /(^|[\\/])ssh(\.exe)?$/.test(word)) ? [quoted] : [quoted, python];
}

export class ThroughLauncher implements Placement {
  isRunning = false;
  loss: string | undefined;
  private process: LauncherProcess | undefined;
  private readonly killed = new AbortController();
  private readonly variables: Record<string, string | null>;

  constructor(
    private readonly launch: Launch,
    private readonly folders: Folders,
    private readonly mode: Mode,
    private readonly facilities: Facilities,
    private readonly host: PlacementHost,
  ) {
    this.variables = givenVariables(launch, folders);
  }

  async run(): Promise<number> {
    const [process, tunnel] = await this.connect();
    try {
      const order = await this.equip(process, tunnel);
      const code = await this.withStreams(tunnel, (more) =>
        supervise(tunnel, { ...order, ...more }, this.host),
      );
      if (code !== undefined) return code;
      const ended = describeExit(await process.end());
      if (tunnel.isGarbled) this.loss ??= garbledTunnel(process.output);
      const said = process.output.trim().split('\n').at(-1);
      this.loss ??= `The connection through the launcher was lost (it ${ended}${said ? `: ${said}` : ''})`;
      return killedCode;
    } finally {
      this.isRunning = false;
      await process.end();
    }
  }

  async kill(): Promise<void> {
    this.killed.abort();
    await this.process?.end(this.isRunning ? undefined : 0);
  }

  private async connect(): Promise<[LauncherProcess, Tunnel]> {
    const [program = '', ...args] = this.launch.launcher;
    // The user's PATH and HOME are meant for the remote machine, and the launcher needs the local values.
    const { PATH: _path, HOME: _home, ...shared } = this.variables;
    const options = { cwd: this.folders.cwd, env: withVariables(inheritedVariables(), shared) };
    let firstFailure: unknown;
    for (const word of interpreterWords(this.launch)) {
      this.killed.signal.throwIfAborted();
      const process = (this.process = new LauncherProcess([program, ...args, word], options, this.host));
      try {
        return [process, await process.connect()];
      } catch (error) {
        firstFailure ??= error;
        if (!process.output.includes(word.slice(0, 12)) && !/no such file|not found/i.test(process.output))
          break;
      }
    }
    throw firstFailure;
  }

  /** Asks what the remote machine has, and sends the parts that it lacks. */
  private async equip(process: LauncherProcess, tunnel: Tunnel): Promise<Omit<Order, 'streams'>> {
    const { launch, folders, host } = this;
    tunnel.tell(invitationFor(launch, folders, this.mode));
    const { data: survey } = surveySchema.safeParse(await tunnel.hear().catch(() => undefined));
    if (tunnel.isGarbled) throw errors.launcherOutputGarbled(garbledTunnel(process.output));
    if (!survey) throw await process.failure();
    const obstacle = obstacleIn(survey);
    if (obstacle) throw errors.remoteMachineUnusable(obstacle);
    const { paths, cwd, notice } = mapForLauncher(launch, folders, survey);
    if (notice) host.notice(notice);
    for (const part of survey.missing) tunnel.send(streams.control, await archiveOf(part));
    const machine = new RemoteMachine(paths, survey, launch.instrument);
    tunnel.onConnection = (connection) => host.accept(connection, machine);
    const env = Object.entries(this.variables).map(
      ([name, value]) => [name, value && paths.inText(value)] as const,
    );
    this.isRunning = true;
    return { args: host.args, cwd, env: Object.fromEntries(env), token: host.token };
  }

  private loseTerminal(tunnel: Tunnel): void {
    if (this.isRunning) this.loss = 'The terminal was closed';
    tunnel.end();
  }

  private async withStreams<T>(
    tunnel: Tunnel,
    run: (order: Pick<Order, 'streams' | 'size'>) => Promise<T>,
  ): Promise<T> {
    const { terminal, hasInput } = this.facilities;
    const type = (data: Buffer) => tunnel.send(streams.output, data);
    if (terminal) {
      const args = [process.execPath, path.join(runtimeFolder, '../cli.js'), 'bridge'];
      const command = { args, cwd: this.folders.cwd, env: { ELECTRON_RUN_AS_NODE: '1' } };
      const { socket, hello } = await callFromTerminal(terminal, command, this.killed.signal);
      tunnel.onOutput = (_, data) => socket.write(data);
      socket
        .on('data', type)
        .on('close', () => this.loseTerminal(tunnel))
        .resume();
      const size = sizeSchema.safeParse(hello.size).data;
      const running = run({ streams: 'input', size });
      socket.write('\r');
      return running.finally(() => socket.end());
    }
    const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
    tunnel.onOutput = (stream, data) => {
      const name = stream === streams.errors ? 'stderr' : 'stdout';
      if (data.length > 0) this.host.printed(name, decoders[name].write(data));
    };
    // A background job is stopped when it reads from a terminal, and tests seldom need input.
    const input = hasInput && (this.launch.program || !process.stdin.isTTY) ? process.stdin : undefined;
    const running = run({ streams: input ? 'input' : 'output' });
    input?.on('data', type).on('end', () => type(Buffer.alloc(0)));
    return running.finally(() => input?.destroy());
  }
}
