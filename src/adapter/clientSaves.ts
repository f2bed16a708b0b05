// Asks the client to save its open files. The editor cannot do so first, because Continue and Step go
// straight to the adapter.
import { setTimeout as delay } from 'node:timers/promises';

/** In milliseconds. A save can wait for an answer from the user. */
const timeoutMs = 10_000;

export class ClientSaves {
  private readonly waiting: ((paths: string[]) => void)[] = [];

  constructor(private readonly send: (event: string) => void) {}

  /** Resolves to the files that the user has saved since the last request, if the client names them. */
  request(): Promise<string[]> {
    const saved = new Promise<string[]>((resolve) => this.waiting.push(resolve));
    this.send('assertpoint/save');
    return Promise.race([saved, delay(timeoutMs, [], { ref: false })]);
  }

  done(paths: string[]): void {
    this.waiting.shift()?.(paths);
  }
}
