// Tells the user of problems and of other news, each once.
import { consoleLine, type RunEvent } from '../../protocol/dap';

export class Notices {
  hasProblem = false;
  private readonly told = new Set<string>();

  constructor(private readonly emit: (event: RunEvent) => void) {}

  problem(message: string): void {
    this.hasProblem = true;
    if (this.isNew(message)) this.emit({ event: 'assertpoint/problem', body: { message } });
  }

  notice(message: string): void {
    if (this.isNew(message)) this.emit(consoleLine(message));
  }

  /** With xdist, every worker sends the same message. */
  private isNew(message: string): boolean {
    return !this.told.has(message) && Boolean(this.told.add(message));
  }
}
