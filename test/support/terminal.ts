// A real terminal for a command, and a DAP client that offers one.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import type { TestContext } from 'node:test';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { StreamMessageReader, StreamMessageWriter, type Message } from 'vscode-jsonrpc/node';
import { python, testEnv, type Project } from './project';
import { Session } from './session';

const inPty = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

export class Terminal {
  screen = '';
  readonly exited: Promise<number>;
  private readonly process: ChildProcessWithoutNullStreams;

  constructor(t: TestContext, { args, cwd, env }: { args: string[]; cwd: string; env?: object }) {
    this.process = spawn(python, ['-c', inPty, ...args], { cwd, env: { ...testEnv, TERM: 'xterm', ...env } });
    this.process.stdout.setEncoding('utf8').on('data', (text: string) => (this.screen += text));
    this.exited = once(this.process, 'close').then(([code]) => code as number);
    t.after(() => this.close());
  }

  async shows(text: string): Promise<void> {
    const signal = AbortSignal.timeout(60_000);
    while (!this.screen.includes(text))
      await once(this.process.stdout, 'data', { signal }).catch(() => {
        throw new Error(`The terminal does not show ${text}:\n${this.screen}`);
      });
  }

  type(text: string): void {
    this.process.stdin.write(text);
  }

  close(): void {
    this.process.kill('SIGKILL');
  }
}

/** `terminal` resolves when the adapter has asked for one. */
export async function debugWithTerminal(t: TestContext, project: Project, attributes: object) {
  const session = new Session(t, project);
  const terminal = new Promise<Terminal>((resolve) => {
    const reader = new StreamMessageReader(session.adapter.stdout);
    reader.partialMessageTimeout = 0;
    reader.listen((message) => {
      const {
        type,
        seq,
        command,
        arguments: args,
      } = message as unknown as DebugProtocol.RunInTerminalRequest;
      if (type !== 'request') return;
      resolve(new Terminal(t, args));
      const response = { type: 'response', seq: 0, request_seq: seq, command, success: true, body: {} };
      void new StreamMessageWriter(session.adapter.stdin).write(response as unknown as Message);
    });
  });
  await session.request('initialize', { adapterID: 'assertpoint', supportsRunInTerminalRequest: true });
  await session.request('launch', { python, cwd: project.root, ...attributes });
  await session.request('configurationDone');
  return { session, terminal };
}
