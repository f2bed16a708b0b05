// Takes in the recordings of a run's processes, and keeps those of the latest failures.
import { readFileSync } from 'node:fs';
import { isRemotePath } from '../../protocol/remotePath';
import type { Recorded, Position } from '../../protocol/recording';
import type { FailureMessage } from '../../protocol/runtime';
import { CallRows } from '../../rewind/callRows';
import { CallTree } from '../../rewind/calls';
import { History } from '../../rewind/history';
import { Recording } from '../../rewind/recording';
import { guideTo } from '../../rewind/reasons/guide';
import { hasGrammar, useGrammar } from '../../rewind/syntax';
import type { RuntimeProcess } from '../channel/channel';
import { summaryOf } from '../results/testResults';
import { changesIn } from './changedLines';

/** A failure that waits for its pause keeps its recording, however many recordings follow. */
const mostKept = 5;

let loading: Promise<void> | undefined;

/** Returns nothing once the grammar is there. Without it the tree has fewer reasons, and an expression says so. */
export function loadGrammar(): Promise<void> | undefined {
  loading ??= import('./grammar.js')
    .then((bundle) => bundle.loadGrammar(__dirname))
    .then(useGrammar, () => undefined);
  return hasGrammar() ? undefined : loading;
}

function read(path: string): string | undefined {
  try {
    return isRemotePath(path) ? undefined : readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  } catch {
    return undefined;
  }
}

/** The past of one failure. Most are never opened, so the call tree is built only on request. */
export class Past {
  private made: { tree: CallTree; callRows: CallRows } | undefined;

  constructor(
    private readonly recording: Recording,
    private readonly position: Position,
    private readonly message: FailureMessage,
    readonly isThinned: boolean,
  ) {}

  get tree(): CallTree {
    return this.make().tree;
  }

  get callRows(): CallRows {
    return this.make().callRows;
  }

  private make() {
    if (this.made) return this.made;
    const { details } = this.message;
    const tree = new CallTree(new History(this.recording, this.position), summaryOf(details));
    const guide = guideTo(details, tree, { read, changesIn });
    tree.changed = guide.changed;
    return (this.made = { tree, callRows: new CallRows(tree, guide) });
  }
}

export type ReportedFailure = FailureMessage & { past?: Past };

export class Recordings {
  /** The tests that the user has restarted with a recording. */
  readonly askedFor = new Set<string | null>();
  private readonly current = new WeakMap<RuntimeProcess, { serial: number; recording: Recording }>();
  /** Oldest first, each with its failures by id. */
  private readonly kept = new Map<Recording, Map<string, Past>>();

  append(process: RuntimeProcess, { serial, start, entries }: Recorded): void {
    if (start === 0) this.current.set(process, { serial, recording: new Recording() });
    const current = this.current.get(process);
    // A test can close the connection, and a new connection does not send the earlier parts again.
    if (current?.serial === serial && current.recording.length === start) current.recording.append(entries);
  }

  of(process: RuntimeProcess, { serial, end }: Position): Recording | undefined {
    const current = this.current.get(process);
    return current?.serial === serial && end <= current.recording.length ? current.recording : undefined;
  }

  withPast(process: RuntimeProcess, message: FailureMessage): ReportedFailure {
    const recording = message.position && this.of(process, message.position);
    if (!recording || !message.position) return message;
    const isThinned =
      !this.askedFor.has(message.details.testId) && recording.hasGapBetween(0, message.position.end);
    const past = new Past(recording, message.position, message, isThinned);
    const failures = this.kept.get(recording) ?? new Map<string, Past>();
    this.kept.set(recording, failures.set(message.details.id, past));
    for (const oldest of [...this.kept.keys()].slice(0, -mostKept)) this.kept.delete(oldest);
    return { ...message, past };
  }

  pastOf(failureId: string): Past | undefined {
    return [...this.kept.values()].find((failures) => failures.has(failureId))?.get(failureId);
  }
}
