import type { RunEvent, RunEvents } from '../../protocol/dap';

const longestWaitMs = 15;

/** Joins output that comes in quick succession, such as a runner's dots, and keeps its order among events. */
export class OutputBatches {
  private held: RunEvents['output'] | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly passOn: (event: RunEvent) => void) {}

  readonly emit = (message: RunEvent): void => {
    if (message.event === 'output' && this.held?.category === message.body.category) {
      this.held.output += message.body.output;
      return;
    }
    this.flush();
    if (message.event !== 'output') return this.passOn(message);
    this.held = { ...message.body };
    this.timer = setTimeout(() => this.flush(), longestWaitMs);
  };

  flush(): void {
    const body = this.held;
    this.held = undefined;
    clearTimeout(this.timer);
    if (body) this.passOn({ event: 'output', body });
  }
}
