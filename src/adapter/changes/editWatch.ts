// Looks at the project's files when a pause begins and ends, and keeps the list of the run's edited files.
import path from 'node:path';
import { consoleLine, type RunEvent } from '../../protocol/dap';
import type { RuntimeProcess } from '../../runner/channel/channel';
import type { Run } from '../../runner/run';
import type { Writers } from './changedFiles';
import { noneIfEnded, ProjectChanges } from './projectChanges';
import { oldCopiesIn } from './remoteCopies';
import { dropStaleBytecode } from './staleBytecode';

export class EditWatch {
  private current: ProjectChanges | undefined;
  /** Also those that were edited before the current Python began. */
  readonly edited = new Set<string>();
  /** Tests have run since the last look, because it was left out at a step. */
  private hasSkippedLook = false;
  private hadOtherTests = false;
  private lastOldCopies = '';

  constructor(
    private readonly run: Run,
    private readonly emit: (event: RunEvent) => void,
    /** Resolves to the files that the client has saved, once it has saved its open files. */
    private readonly saved: () => Promise<string[]>,
  ) {}

  get changes(): ProjectChanges {
    if (this.current?.python !== this.run.python) this.current = new ProjectChanges(this.run.python);
    return this.current;
  }

  /** With `isAlsoPaused`, another process was paused already, so the user may have been editing. */
  pauseBegins({ isStep = false, isAlsoPaused = false }): void {
    const { files } = this.changes;
    this.hadOtherTests = this.run.attempts.active.size > 1 || this.run.python.channel.processes.size > 2;
    if (isStep && files.isLarge) this.hasSkippedLook = true;
    else this.look(isAlsoPaused || this.hasSkippedLook ? 'both' : 'tests');
  }

  async pauseEnds({ isStep = false, saves = this.run.options.applyEdits }): Promise<void> {
    const { files } = this.changes;
    if (saves) files.noteSaved(await this.saved());
    if (isStep && files.isLarge) this.hasSkippedLook = true;
    else this.look(this.hadOtherTests || this.hasSkippedLook ? 'both' : 'user');
  }

  /** A run that never paused is not looked at, so that it pays nothing. */
  pythonEnded(): void {
    if (this.current?.python === this.run.python && this.current.files.hasLooked) this.look('tests');
    this.edited.forEach(dropStaleBytecode);
    this.lastOldCopies = '';
  }

  noteEdited(files: string[]): void {
    for (const file of files) this.edited.add(file);
    if (files.length > 0) this.run.noteEdit();
  }

  /** A new Python behind a launcher reads its own machine's files, which a save may not have reached. */
  async tellOfOldCopies(process: RuntimeProcess): Promise<void> {
    const old = await oldCopiesIn(process, [...this.edited]).catch(noneIfEnded);
    const names = old.map((each) => path.basename(each)).join(', ');
    if (!names || names === this.lastOldCopies) return;
    this.lastOldCopies = names;
    const text = `The remote machine still has the old copy of ${names}, so the new Python runs without that edit.`;
    this.emit(consoleLine(`${text} Copy your edits there, and run again.`));
    this.run.remarkOnResults(text);
  }

  private look(writers: Writers): void {
    const { files } = this.changes;
    files.look(writers);
    this.hasSkippedLook = false;
    this.noteEdited(files.changes.map((each) => each.path));
  }
}
