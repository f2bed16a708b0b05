// Asks the client to save its open files. The editor cannot do so first, because Continue and Step go
// straight to the adapter.
import { setTimeout as delay } from 'node:timers/promises';

/** In milliseconds. A save can wait for an answer from the user. */
const timeoutMs = 10_000;

export class ClientSaves {
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly send: (event: string) => void) {}

  request(): Promise<void> {
    const saved = new Promise<void>((resolve) => this.waiting.push(resolve));
    this.send('assertpoint/save');
    return Promise.race([saved, delay(timeoutMs, undefined, { ref: false })]);
  }

  done(): void {
    this.waiting.shift()?.();
  }
}
