// The seconds between Stop and the end of Python, in which teardown runs and the results no longer change.
import type { Message, RuntimeProcess } from '../channel/channel';

export const teardownSeconds = 5;

export interface StopOptions {
  /** Teardown has no time limit, so only a second Stop cuts it off. */
  waitsForTeardown?: boolean;
}

/** Nothing pauses, and no verdict is changed. */
const carryOn = ({ type }: Message) => (type === 'breakpoint' ? { attached: false } : {});
const mayWaitForUser = new Set<Message['type']>([
  'failure',
  'unreadJobs',
  'turn',
  'verdict',
  'breakpoint',
  'done',
]);
const stillHeard = new Set<Message['type']>([
  'join',
  'fault',
  'notice',
  'earlierResults',
  'successor',
  'covered',
]);

const interrupt = (process: RuntimeProcess) => process.command({ type: 'interrupt' }).catch(() => undefined);

export class Teardown {
  /** Set from Stop on. Resolves when every process has been told, so that a paused process may continue. */
  begun: Promise<void> | undefined;
  private readonly waiting = new Set<() => void>();

  /** The processes are told once `prepared` has resolved. */
  begin(processes: Iterable<RuntimeProcess>, prepared: Promise<void>): Promise<void> {
    return (this.begun = prepared.then(async () => {
      await Promise.all([...processes].map(interrupt));
      for (const release of this.waiting) release();
    }));
  }

  /** An interrupted test has no verdict, so from Stop on `listen` is not called for messages about tests. */
  reply(process: RuntimeProcess, message: Message, listen: () => unknown): unknown {
    if (this.begun && !stillHeard.has(message.type)) {
      // A process that was in teardown has not been interrupted yet.
      if (message.type === 'started') void interrupt(process);
      return carryOn(message);
    }
    const reply = listen();
    if (!mayWaitForUser.has(message.type)) return reply;
    return new Promise((resolve, reject) => {
      const release = () => resolve(carryOn(message));
      this.waiting.add(release);
      void Promise.resolve(reply)
        .then(resolve, reject)
        .finally(() => this.waiting.delete(release));
    });
  }
}
