// Shows the threads of all processes as one list.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Debuggee } from './debuggee';
import type { Ids } from './ids';

const mainThread = 'MainThread';
/** debugpy's ids start at 1. */
const beforeAttach = 0;

export type Send = (event: string, body?: object) => void;

export class Threads {
  private readonly known = new Map<Debuggee, Set<number>>();
  /** The body of the last `stopped` event of each process, until a `continued` event has followed it. */
  private readonly stops = new Map<Debuggee, object>();

  constructor(
    private readonly ids: Ids<Debuggee>,
    private readonly send: Send,
  ) {}

  /** A process without debugpy shows as its main thread, so that the user has something to pause. */
  show(debuggee: Debuggee): void {
    if (!this.known.has(debuggee)) this.started(debuggee, this.ids.global(debuggee, beforeAttach));
  }

  attached(debuggee: Debuggee, threads: DebugProtocol.Thread[]): void {
    const [standIn] = this.known.get(debuggee) ?? [];
    const main = threads.find((thread) => thread.name === mainThread) ?? threads[0];
    for (const thread of threads) {
      this.started(debuggee, this.ids.global(debuggee, thread.id, thread === main ? standIn : undefined));
    }
  }

  started(debuggee: Debuggee, threadId: number): void {
    const known = this.known.get(debuggee) ?? new Set();
    this.known.set(debuggee, known);
    if (!known.has(threadId)) this.send('thread', { reason: 'started', threadId });
    known.add(threadId);
  }

  exited(debuggee: Debuggee, threadId: number): void {
    if (this.known.get(debuggee)?.delete(threadId)) this.send('thread', { reason: 'exited', threadId });
  }

  remove(debuggee: Debuggee): void {
    if (debuggee.isStopped) this.continued(debuggee);
    for (const threadId of this.known.get(debuggee) ?? []) this.exited(debuggee, threadId);
    this.known.delete(debuggee);
    this.stops.delete(debuggee);
  }

  stopped(debuggee: Debuggee, body: object): void {
    this.noteStop(debuggee, body);
    this.sendStop(debuggee, body);
  }

  noteStop(debuggee: Debuggee, body: object): void {
    this.stops.set(debuggee, body);
  }

  /** Sends the stop of this process again, if it is stopped. Without a process, sends the latest stop. */
  repeatStop(debuggee = [...this.stops.keys()].at(-1), more: object = {}): void {
    const body = debuggee && this.stops.get(debuggee);
    if (body) this.sendStop(debuggee, { ...body, ...more });
  }

  /** Returns whether nothing at all is stopped any more. */
  continued(debuggee: Debuggee): boolean {
    this.stops.delete(debuggee);
    const allThreadsContinued = ![...this.known.keys()].some(
      (other) => other !== debuggee && other.isStopped,
    );
    const [threadId] = this.known.get(debuggee) ?? [];
    if (allThreadsContinued) this.send('continued', { threadId, allThreadsContinued });
    else this.eachContinued(debuggee);
    return allThreadsContinued;
  }

  async list(): Promise<DebugProtocol.Thread[]> {
    const lists = [...this.known].map(async ([debuggee, known]) => {
      const { name: process, pid, root } = debuggee.process.hello;
      const label = (name: string) => (root ? name : `${process ?? 'Python'} (pid ${pid}): ${name}`);
      if (!debuggee.client) return [...known].map((id) => ({ id, name: label(mainThread) }));
      const body = await debuggee.client
        .request<DebugProtocol.ThreadsResponse['body']>('threads')
        .catch(() => undefined);
      return (body?.threads ?? []).map(({ id, name }) => ({
        id: this.ids.global(debuggee, id),
        name: label(name),
      }));
    });
    return (await Promise.all(lists)).flat();
  }

  /** DAP can say "this thread" or "all threads", but not "this process". */
  private sendStop(debuggee: Debuggee, body: object): void {
    this.send('stopped', { ...body, allThreadsStopped: true });
    for (const other of this.known.keys())
      if (other !== debuggee && !other.isStopped) this.eachContinued(other);
  }

  private eachContinued(debuggee: Debuggee): void {
    for (const threadId of this.known.get(debuggee) ?? [])
      this.send('continued', { threadId, allThreadsContinued: false });
  }
}
