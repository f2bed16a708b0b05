// Starts Python through a launcher, and waits until that Python reads and writes the launcher's own pipes.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as errors from '../../protocol/errors';
import type { UserError } from '../../protocol/userError';
import { runtimeFolder } from '../environment/runtimeFolder';
import { describeExit, exitCodeOf } from '../process/exits';
import { endTree } from '../process/processTree';
import { asksUser, bannerNotice, launcherError, type Fault } from './launcherFaults';
import type { PlacementHost } from './placement';
import { Tunnel } from './tunnel';
import { decodeTunnel } from './tunnelDecoder';

/** Python then takes its first statement from standard input, so no argument needs quoting, shell or not. */
const flags = ['-I', '-S', '-q', '-u', '-i'];
const prompt = '>>> ';
const keptOutput = 4000;
/**
 * How long the launcher may be silent. A launcher that has printed something may be waiting for a container
 * to become healthy.
 */
const timeoutSeconds = { atFirst: 30, later: 180 };
/** The time to end the remote processes and to remove a container. */
const leavingSeconds = 5;
/** They run as one text, before the runtime is on that machine. */
const firstFiles = ['relay/arrival.py', 'main/through_launcher.py'];

/** The remote Python assembles the marker. Otherwise a terminal's echo of this statement would look like the marker. */
const firstStatement = (marker: string, length: number) =>
  [
    'import os, sys',
    'tty = os.isatty(0) or os.isatty(1)',
    `_ = os.write(1, b"%s:%d;" % (b"${marker}", tty))`,
    'sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(1))',
    `_ = tty or exec(sys.stdin.buffer.read(${length}) + b"\\nthrough_launcher()")`,
    'os._exit(0)\n',
  ].join('; ');

export class LauncherProcess {
  /** The end of what the launcher itself has printed. */
  output = '';
  /** Resolves to the exit code, which is negative for a signal. */
  readonly exited: Promise<number>;
  private readonly child: ChildProcessWithoutNullStreams;
  private hasPrompted = false;
  private isConnected = false;
  private onOutput: () => void = () => undefined;

  constructor(
    readonly command: [string, ...string[]],
    options: { cwd: string; env: NodeJS.ProcessEnv },
    private readonly host: PlacementHost,
  ) {
    const [program, ...args] = command;
    // Without a controlling terminal, ssh fails instead of asking a question.
    const detached = process.platform !== 'win32';
    const child = (this.child = spawn(program, [...args, ...flags], {
      ...options,
      detached,
      windowsHide: true,
    }));
    child.stdin.on('error', () => undefined);
    child.stderr.setEncoding('utf8').on('data', (printed: string) => this.show('stderr', printed));
    this.exited = new Promise((resolve, reject) => {
      child.once('exit', (status, signal) => resolve(exitCodeOf(status, signal)));
      child.once('error', ({ message }) => reject(errors.launcherNotStarted(program, message)));
    });
  }

  /** Rejects with a UserError. */
  async connect(): Promise<Tunnel> {
    const { stdin, stdout } = this.child;
    const source = Buffer.concat(
      firstFiles.map((file) => readFileSync(path.join(runtimeFolder, '_assertpoint', file))),
    );
    const marker = randomUUID();
    stdin.write(firstStatement(marker, source.length));
    const outcome = await this.awaitMarker(marker);
    if (outcome !== 'ready') throw await this.failure(outcome);
    this.isConnected = true;
    stdin.write(source);
    return new Tunnel(
      decodeTunnel(stdout, (text) => this.show('stdout', text)),
      stdin,
    );
  }

  /** Ends the launcher, and says why it gave no Python. */
  async failure(fault?: Fault): Promise<UserError> {
    const code = await this.end(fault === 'question' || fault === 'silence' ? 0 : leavingSeconds);
    const gotNoInput = code === 0 && this.hasPrompted && !this.isConnected;
    return launcherError(
      this.command,
      fault ?? (gotNoInput ? 'noInput' : { ended: describeExit(code) }),
      this.output,
    );
  }

  /** The remote supervisor ends its processes when its input ends. */
  async end(seconds = leavingSeconds): Promise<number> {
    const { child } = this;
    child.stdin.end();
    await Promise.race([this.exited, delay(seconds * 1000, undefined, { ref: false })]);
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null)
      await endTree(child.pid);
    const code = await this.exited;
    // A process that the launcher has left behind, such as ssh's master connection, can keep the pipes open.
    const open = [child.stdout, child.stderr].filter((stream) => !stream.closed);
    const closing = open.map((stream) => new Promise((resolve) => stream.once('close', resolve)));
    if (open.length > 0) await Promise.race([Promise.all(closing), delay(200)]);
    for (const stream of open) stream.destroy();
    return code;
  }

  private show(stream: 'stdout' | 'stderr', printed: string): void {
    const text = this.note(printed);
    if (text) this.host.printed(stream, text);
  }

  private note(printed: string): string {
    const text = this.hasPrompted ? printed : printed.replace(prompt, '');
    this.hasPrompted ||= text !== printed;
    this.output = (this.output + text).slice(-keptOutput);
    this.onOutput();
    return text;
  }

  /** Undefined if the launcher ends first. */
  private async awaitMarker(marker: string): Promise<Fault | 'ready' | undefined> {
    const { stdout } = this.child;
    let timer: NodeJS.Timeout | undefined;
    let banner = '';
    const answered = new Promise<Fault | 'ready'>((resolve) => {
      const wait = (seconds: number) => {
        clearTimeout(timer);
        timer = setTimeout(() => resolve('silence'), seconds * 1000);
      };
      wait(timeoutSeconds.atFirst);
      this.onOutput = () => (asksUser(this.output) ? resolve('question') : wait(timeoutSeconds.later));
      stdout.on('data', (chunk: Buffer) => {
        banner = (banner + String(chunk)).slice(-keptOutput);
        const found = new RegExp(`${marker}:([01]);`).exec(banner);
        if (!found) return void this.note(String(chunk).replace(/^.*os\.isatty.*\n?/gm, ''));
        if (found[1] === '1') return resolve('terminal');
        const text = banner.slice(0, found.index).replace(prompt, '');
        if (text.trim()) this.host.notice(bannerNotice(text));
        // Python now waits for its source, so any output after the marker comes from the launcher.
        stdout.removeAllListeners('data').pause();
        this.show('stdout', banner.slice(found.index + found[0].length));
        resolve('ready');
      });
    });
    try {
      return await Promise.race([answered, this.exited.then(() => undefined)]);
    } finally {
      clearTimeout(timer);
      this.onOutput = () => undefined;
      stdout.removeAllListeners('data').pause();
    }
  }
}
