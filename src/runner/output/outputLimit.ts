import type { RunEvents } from '../../protocol/dap';

type Output = RunEvents['output'];

const passedOn = 8_000_000;
const keptEnd = 64_000;

/** A flood of output would freeze the editor. The end is kept, since the runner's summary is there. */
export class OutputLimit {
  private size = 0;
  private end = '';

  constructor(private readonly emit: (output: Output) => void) {}

  write(category: Output['category'], output: string): void {
    this.size += output.length;
    if (this.size <= passedOn) this.emit({ category, output });
    else this.end = (this.end + output).slice(-keptEnd);
  }

  flush(): void {
    if (!this.end) return;
    const total = this.size.toLocaleString('en');
    this.emit({
      category: 'console',
      output: `\nThe run printed ${total} characters. The middle is left out.\n`,
    });
    this.emit({ category: 'stdout', output: this.end });
  }
}
