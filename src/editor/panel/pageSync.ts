// Works out what the page lacks, so that a large operand or a long list is sent only once.
import type { Row } from '../../protocol/calls';
import type { Failure } from '../../protocol/failure';
import type { Entry, Update } from '../../protocol/panel';
import type { TestResult } from '../../protocol/result';
import type { Recorded, RunRecord } from './runRecord';

export class PageSync {
  private record: RunRecord | undefined;
  private shown: Recorded | undefined;
  private readonly wanted = new Set<number>();
  private sent: WeakSet<Entry> | undefined;
  private sentDetails = new WeakSet<Failure | TestResult | Row[]>();

  constructor(private readonly shortcuts: Update['shortcuts']) {}

  /** The page was reloaded. What it had asked for is sent again, so that it looks as it did before. */
  restart(): void {
    this.sent = undefined;
  }

  want(key: number): void {
    this.wanted.add(key);
  }

  next(record: RunRecord): Update {
    const { shown } = record;
    if (record !== this.record) this.restart();
    const reset = !this.sent;
    if (shown !== this.shown) this.wanted.clear();
    if (shown !== this.shown || reset) this.sentDetails = new WeakSet();
    this.record = record;
    this.shown = shown;
    const sent = (this.sent ??= new WeakSet());

    if (shown) this.wanted.add(shown.entry.key);
    const result = shown && record.resultOf(shown);
    return {
      reset,
      run: record.state,
      failedTests: record.failedTests.size,
      news: record.fixes.news,
      shown: shown?.entry.key,
      entries: record
        .all()
        .map(({ entry }) => entry)
        .filter(
          (entry) =>
            (entry.listed || entry.isRepeated || entry.testId === shown?.entry.testId) && isNew(sent, entry),
        ),
      details: [...this.wanted].flatMap((key): Update['details'] => {
        const failure = record.get(key)?.failure;
        return failure && isNew(this.sentDetails, failure) ? [[key, failure]] : [];
      }),
      result: result && isNew(this.sentDetails, result) ? result : undefined,
      rows: [...(shown?.rows ?? [])].filter(([, rows]) => isNew(this.sentDetails, rows)),
      moment: shown === record.pause ? record.moment : undefined,
      shortcuts: this.shortcuts,
    };
  }
}

function isNew<T extends object>(sent: WeakSet<T>, item: T): boolean {
  if (sent.has(item)) return false;
  sent.add(item);
  return true;
}
