import type { RunEvent, RunEvents } from '../../protocol/dap';

const longestWaitMs = 15;

/** Joins output that comes in quick succession, such as a runner's dots, and keeps its order among events. */
export class OutputBatches {
  private pending: RunEvents['output'] | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly passOn: (event: RunEvent) => void) {}

  readonly emit = (message: RunEvent): void => {
    if (message.event === 'output' && this.pending?.category === message.body.category) {
      this.pending.output += message.body.output;
      return;
    }
    this.flush();
    if (message.event !== 'output') return this.passOn(message);
    this.pending = { ...message.body };
    this.timer = setTimeout(() => this.flush(), longestWaitMs);
  };

  flush(): void {
    const body = this.pending;
    this.pending = undefined;
    clearTimeout(this.timer);
    if (body) this.passOn({ event: 'output', body });
  }
}
