// What the page knows, folded from the host's updates.
import type { Row } from '../../protocol/calls';
import type { Failure } from '../../protocol/failure';
import type { Entry, Update } from '../../protocol/panel';

export interface PageState extends Pick<
  Update,
  'run' | 'failedTests' | 'news' | 'shown' | 'result' | 'moment' | 'shortcuts'
> {
  entries: ReadonlyMap<number, Entry>;
  details: ReadonlyMap<number, Failure>;
  rows: ReadonlyMap<string, Row[]>;
}

export function applyUpdate(state: PageState | undefined, update: Update): PageState {
  const kept = update.reset ? undefined : state;
  const entries = update.entries.map((entry): [number, Entry] => [entry.key, entry]);
  const sameFailure = kept?.shown === update.shown ? kept : undefined;
  return {
    run: update.run,
    failedTests: update.failedTests,
    news: update.news,
    shown: update.shown,
    shortcuts: update.shortcuts,
    moment: update.moment,
    result: update.result ?? sameFailure?.result,
    entries: new Map([...(kept?.entries ?? []), ...entries]),
    // Operands are large, so details last only as long as the failure that they were loaded for.
    details: new Map([...(sameFailure?.details ?? []), ...update.details]),
    rows: new Map([...(sameFailure?.rows ?? []), ...update.rows]),
  };
}
