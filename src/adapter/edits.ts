// Applies the user's saved edits in every process of a run, or in no process at all.
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { consoleLine, type RunEvent } from '../protocol/dap';
import { preparedEditsSchema, type PreparedEdits, type Refusal } from '../protocol/edits';
import { describeRefusals } from '../protocol/refusals';
import { messageOf } from '../protocol/userError';
import { ProcessEnded, type RuntimeProcess } from '../runner/channel/channel';
import type { Run } from '../runner/run';
import { savedFor } from './sentEdits';

/** In milliseconds. A process that is not paused may be in native code that lets no other thread run. */
const timeoutMs = 10_000;

export interface EditResult {
  applied: string[];
  refused: Refusal[];
}

export class Edits {
  /** How many times edits were swapped in. */
  count = 0;
  private lastRefused = '';
  private readonly began = Date.now();

  constructor(
    private readonly run: Run,
    private readonly emit: (event: RunEvent) => void,
    /** Resolves when the client has saved its open files. */
    private readonly saved: () => Promise<void>,
  ) {}

  /** With `restart`, the frames of the paused process are about to end, so they are no obstacle. */
  async apply(paused: RuntimeProcess, restart: boolean): Promise<EditResult> {
    if (!this.run.options.applyEdits) return { applied: [], refused: [] };
    await this.saved();
    const processes = [...this.run.python.channel.processes];
    const answers = await Promise.all(processes.map((each) => this.prepare(each, each === paused, restart)));
    const prepared = answers.filter((each) => each !== undefined);
    const refused = [
      ...new Map(prepared.flatMap((each) => each.refused).map((each) => [each.path, each])).values(),
    ];
    const changed = prepared.flatMap((each) => each.changed).map((each) => each.path);
    const applied = refused.length > 0 ? [] : [...new Set(changed)];
    if (applied.length > 0) {
      const ready = processes.filter((_, index) => answers[index]);
      await Promise.all(ready.map((each) => each.command({ type: 'commitEdits' }).catch(ignoreEnd)));
      this.count++;
      this.run.noteEdits(applied);
      const unreached = processes.filter((each) => each.isOpen && !ready.includes(each));
      this.tellApplied(applied, [...new Set(prepared.flatMap((each) => each.notes))], unreached);
    }
    if (applied.length + refused.length > 0)
      this.emit({ event: 'assertpoint/edits', body: { applied, refused } });
    return { applied, refused };
  }

  /** Says this once for each state of the files, since every step calls this method. */
  tellOldCodeRuns(refused: Refusal[]): void {
    const text = describeRefusals(refused);
    if (text && text !== this.lastRefused) this.tell(`The run goes on with the old code. ${text}`);
    this.lastRefused = text;
  }

  /** Undefined if the process has ended, or does not answer. */
  private async prepare(process: RuntimeProcess, paused: boolean, restart: boolean) {
    const sending = process.machine.isRemote ? savedFor(process, this.began) : Promise.resolve([]);
    const answer = sending
      .then((sent) => process.command({ type: 'prepareEdits', paused, restart, sent }))
      .then(
        (result) => preparedEditsSchema.parse(result),
        (error): PreparedEdits | undefined => {
          if (error instanceof ProcessEnded) return undefined;
          const reason = `Assertpoint itself failed. Please report it:\n${messageOf(error)}`;
          return { changed: [], isKnownSafe: false, notes: [], refused: [{ path: '', line: 1, reason }] };
        },
      );
    return paused ? answer : Promise.race([answer, delay(timeoutMs, undefined, { ref: false })]);
  }

  private tellApplied(paths: string[], notes: string[], unreached: RuntimeProcess[]): void {
    const files = paths.map((each) => path.basename(each)).join(', ');
    const old = unreached.map(
      ({ hello }) => `Process ${hello.pid} did not answer, and goes on with the old code.`,
    );
    this.tell([`Applied the edits of ${files}.`, ...notes, ...old].join(' '));
  }

  private tell(text: string): void {
    this.emit(consoleLine(text));
  }
}

function ignoreEnd(error: unknown): void {
  if (!(error instanceof ProcessEnded)) throw error;
}
