// A client treats the response to `continue` or a step as "running", so the next stop must come after that response.

/** The standard requests that move a stopped thread. */
export const moves = new Set([
  ...['continue', 'next', 'stepIn', 'stepOut'],
  ...['stepBack', 'reverseContinue', 'goto', 'restartFrame'],
]);
const resumes = new Set([...moves, 'assertpoint/resolve', 'assertpoint/goTo', 'assertpoint/lastChange']);

export class EventOrder {
  /** The requests that have not been answered. */
  private readonly requests = new Set<{ command: string; awaitsStop: boolean }>();
  private readonly delayed: (() => void)[] = [];

  /** Call the result once the response is sent. */
  expectResponse(command: string): () => void {
    const request = { command, awaitsStop: command === 'pause' };
    this.requests.add(request);
    return () => {
      this.requests.delete(request);
      if (!this.isDelaying) for (const send of this.delayed.splice(0)) send();
    };
  }

  /** Events keep their order. */
  send(event: string, send: () => void): void {
    if (this.delayed.length > 0 || (event === 'stopped' && this.isDelaying)) this.delayed.push(send);
    else send();
    // This must not happen sooner, because an early `assertpoint/resolve` waits for the stop that it will end.
    if (event !== 'continued') return;
    for (const request of this.requests) request.awaitsStop ||= resumes.has(request.command);
  }

  private get isDelaying(): boolean {
    return [...this.requests].some((request) => request.awaitsStop);
  }
}
