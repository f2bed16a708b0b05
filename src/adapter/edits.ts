// Applies the user's saved edits in every process of a run, or in no process at all.
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { consoleLine, type RunEvent } from '../protocol/dap';
import { preparedEditsSchema, type PreparedEdits, type Refusal } from '../protocol/edits';
import { describeRefusals } from '../protocol/refusals';
import { messageOf } from '../protocol/userError';
import { ProcessEnded, type RuntimeProcess } from '../runner/channel/channel';
import type { PythonProcess } from '../runner/process/pythonProcess';
import type { Run } from '../runner/run';
import type { EditWatch } from './changes/editWatch';
import { noneIfEnded } from './changes/projectChanges';
import { savedFor } from './changes/remoteCopies';

/** In milliseconds. A process that is not paused may be in native code that lets no other thread run. */
const timeoutMs = 10_000;
const unproven = 'This Python cannot show that the old code has left nothing behind.';

/** What the saved files would mean for the processes. Nothing has changed in them yet. */
export interface Proposal {
  /** The modules to swap. */
  changed: string[];
  refused: Refusal[];
  /** Swaps, now or earlier in this Python, that nothing forbids, but that are not known to be safe. */
  doubtedSwaps: Refusal[];
  /** The same for changes to other files. */
  doubtedFiles: Refusal[];
  notes: string[];
  ready: RuntimeProcess[];
  unreached: RuntimeProcess[];
}

export class Edits {
  /** How many times edits were swapped in. */
  count = 0;
  private lastRefused = '';
  private readonly began = Date.now();
  /** The swaps that each Python has taken without knowing them to be safe. */
  private readonly doubts = new WeakMap<PythonProcess, Refusal[]>();

  constructor(
    private readonly run: Run,
    private readonly watch: EditWatch,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  /** With `restart`, the frames of the paused process are about to end, so they are no obstacle. */
  async propose(paused: RuntimeProcess, restart: boolean): Promise<Proposal> {
    const { changes } = this.watch;
    const processes = [...this.run.python.channel.processes];
    const answers = await Promise.all(processes.map((each) => this.prepare(each, each === paused, restart)));
    const prepared = answers.filter((each) => each !== undefined);
    const ready = processes.filter((_, index) => answers[index]);
    const unreached = processes.filter((each) => each.isOpen && !ready.includes(each));
    const others = await changes.judge(ready);
    const changed = [...new Set(prepared.flatMap((each) => each.changed).map((each) => each.path))];
    const isKnownSafe = unreached.length === 0 && prepared.every((each) => each.isKnownSafe);
    const reason = [...new Set(prepared.flatMap((each) => each.doubts ?? []))].join(' ') || unproven;
    const doubtedSwaps = [
      ...(this.doubts.get(this.run.python) ?? []),
      ...(isKnownSafe ? [] : changed.map((path) => ({ path, line: 1, reason }))),
    ];
    return {
      changed,
      refused: onePerFile([...others.refused, ...prepared.flatMap((each) => each.refused)]),
      doubtedFiles: others.doubted,
      doubtedSwaps,
      notes: [...new Set(prepared.flatMap((each) => each.notes))],
      ready,
      unreached,
    };
  }

  /** Swaps the edits in, unless any is refused. Returns whether it has swapped something. */
  async commit(proposal: Proposal): Promise<boolean> {
    const { changed, refused, doubtedSwaps, ready } = proposal;
    if (refused.length > 0 || changed.length === 0) {
      this.decline(proposal, refused);
      return false;
    }
    await Promise.all(ready.map((each) => each.command({ type: 'commitEdits' }).catch(noneIfEnded)));
    this.count++;
    this.doubts.set(this.run.python, doubtedSwaps);
    this.watch.noteEdited(changed);
    this.run.noteSwap(changed);
    this.tellApplied(proposal);
    this.emit({ event: 'assertpoint/edits', body: { applied: changed, refused: [] } });
    return true;
  }

  /** Leaves the processes as they are, and tells the client the reasons. */
  decline({ changed }: Proposal, reasons: Refusal[]): void {
    if (reasons.length === 0) return;
    const refused = reasons.map(({ path, line, reason }) => ({ path, line, reason }));
    this.watch.noteEdited([...changed, ...refused.map((each) => each.path).filter(Boolean)]);
    this.emit({ event: 'assertpoint/edits', body: { applied: [], refused } });
  }

  /** For a run that goes on whatever becomes of the edits. Returns whether something was swapped. */
  async applyIfPossible(paused: RuntimeProcess): Promise<boolean> {
    if (!this.run.options.applyEdits) return false;
    const proposal = await this.propose(paused, false);
    const isSwapped = await this.commit(proposal);
    // Every step comes here, so each state of the files is told once.
    const text = describeRefusals(proposal.refused);
    if (text && text !== this.lastRefused) this.tell(`The run goes on with the old code. ${text}`);
    this.lastRefused = text;
    return isSwapped;
  }

  /** Undefined if the process has ended, or does not answer. */
  private async prepare(process: RuntimeProcess, paused: boolean, restart: boolean) {
    const answer = savedFor(process, this.began, [...this.watch.edited])
      .then((sent) => process.command({ type: 'prepareEdits', paused, restart, sent }))
      .then(
        (result) => preparedEditsSchema.parse(result),
        (error): PreparedEdits | undefined => {
          if (error instanceof ProcessEnded) return undefined;
          const reason = `Assertpoint itself failed. Please report it:\n${messageOf(error)}`;
          return { changed: [], notes: [], refused: [{ path: '', line: 1, reason }], isKnownSafe: false };
        },
      );
    return paused ? answer : Promise.race([answer, delay(timeoutMs, undefined, { ref: false })]);
  }

  private tellApplied({ changed, notes, unreached }: Proposal): void {
    const files = changed.map((each) => path.basename(each)).join(', ');
    const old = unreached.map(
      ({ hello }) => `Process ${hello.pid} did not answer, and goes on with the old code.`,
    );
    this.tell([`Applied the edits of ${files}.`, ...notes, ...old].join(' '));
  }

  private tell(text: string): void {
    this.emit(consoleLine(text));
  }
}

/** The last refusal of each file is kept. */
export const onePerFile = (refusals: Refusal[]) => [
  ...new Map(refusals.map((each) => [each.path, each])).values(),
];
