// The records of the active runs and of the last few failed runs, and which record the panel shows.
import type { ActiveRun } from '../runFeed';
import type { FixRecord } from './fixRecord';
import { RunRecord, type Recorded } from './runRecord';

/** A message in Test Results can open its failure for this many more failed runs. Operands make records large. */
const mostEnded = 5;

export class RunRecords {
  current = new RunRecord('none');
  /** The user has asked for a confirming run, which is the next to start. */
  toConfirm: FixRecord | undefined;
  /** Oldest first. */
  private readonly byRun = new Map<ActiveRun, RunRecord>();

  get all(): RunRecord[] {
    return [...this.byRun.values()];
  }

  get currentRun(): ActiveRun | undefined {
    return [...this.byRun].find(([, record]) => record === this.current)?.[0];
  }

  of(run: ActiveRun): RunRecord | undefined {
    return this.byRun.get(run);
  }

  start(run: ActiveRun): void {
    const canPause = run.session && !run.session.configuration.noDebug;
    const record = new RunRecord(canPause ? 'debugging' : 'running', run.folder?.uri.fsPath);
    if (this.toConfirm) record.fixes.confirms = this.toConfirm;
    this.toConfirm = undefined;
    if (!this.current.pause) this.current = record;
    const ended = [...this.byRun].filter(([, { state }]) => state === 'ended');
    const kept = ended.filter(([, { shown }]) => shown).slice(-mostEnded);
    for (const each of ended) if (!kept.includes(each)) this.byRun.delete(each[0]);
    this.byRun.set(run, record);
  }

  /** A run that waits for the user comes before a run that does not. Returns all pauses. */
  followPauses(): Recorded[] {
    const paused = this.all.filter((record) => record.pause);
    if (!paused.includes(this.current)) this.current = paused[0] ?? this.current;
    return paused.flatMap((record) => record.pause ?? []);
  }

  /**
   * Shows the latest failure of a test, which may have a different id in each run. Returns false if no
   * failure is kept.
   */
  turnTo(idIn: (run: ActiveRun) => string | undefined): boolean {
    for (const [run, record] of [...this.byRun].reverse()) {
      const testId = idIn(run);
      const failure = record.all().find(({ entry }) => entry.listed && entry.testId === testId);
      if (!failure) continue;
      record.shown = failure;
      this.current = record;
      return true;
    }
    return false;
  }
}
