// A debug adapter that is started ahead of its session. Node's start takes as long as the way to a failure.
import { fork, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { newToken } from '../../runner/loopback';
import { idleMinutes } from '../../runner/spares/keeper';

interface Waiting {
  adapter: ChildProcessWithoutNullStreams;
  /** The tests will inherit these. */
  env: NodeJS.ProcessEnv;
  timer: NodeJS.Timeout;
}

/** VS Code cannot take over a process, but it can connect to a pipe. The first to connect gets the adapter. */
async function offer(adapter: ChildProcessWithoutNullStreams): Promise<string> {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'assertpoint-'));
  const pipe =
    process.platform === 'win32' ? `\\\\.\\pipe\\assertpoint-${newToken()}` : path.join(folder, 'dap');
  const server = net.createServer((socket) => {
    withdraw();
    socket.on('error', () => undefined).on('close', () => adapter.stdin.end());
    socket.pipe(adapter.stdin);
    // An adapter whose last words nobody reads could not exit.
    adapter.stdout.pipe(socket).on('unpipe', () => adapter.stdout.resume());
  });
  const unused = setTimeout(() => adapter.stdin.end(), idleMinutes * 60_000).unref();
  function withdraw() {
    clearTimeout(unused);
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
  adapter.once('exit', withdraw);
  await once(server.listen(pipe), 'listening');
  return pipe;
}

export class SpareAdapter {
  private waiting: Waiting | undefined;

  constructor(private readonly program: string) {}

  prepare(): void {
    if (this.waiting) return void this.waiting.timer.refresh();
    const env = { ...process.env };
    // As VS Code starts one. It ends when its input does, so it never outlives this process.
    const adapter = fork(this.program, ['dap'], { env, execArgv: [], silent: true }) as Waiting['adapter'];
    const forget = () => this.waiting?.adapter === adapter && this.release();
    adapter.on('exit', forget).on('error', forget);
    adapter.stdin.on('error', () => undefined);
    adapter.stderr.resume();
    this.waiting = { adapter, env, timer: setTimeout(() => this.drop(), idleMinutes * 60_000).unref() };
  }

  /** The path of a pipe to it. Without one, VS Code is to start an adapter itself. */
  async take(): Promise<string | undefined> {
    if (!isDeepStrictEqual(this.waiting?.env, { ...process.env })) this.drop();
    const adapter = this.release();
    return adapter && offer(adapter).catch(() => void adapter.stdin.end());
  }

  drop(): void {
    this.release()?.stdin.end();
  }

  private release(): Waiting['adapter'] | undefined {
    const { waiting } = this;
    this.waiting = undefined;
    clearTimeout(waiting?.timer);
    return waiting?.adapter;
  }
}
