// The results from a run's earlier Pythons, as the runner of a later Python needs them for its own reports.
import type { EarlierResult } from '../../protocol/replies';
import type { TestRecord } from './testRecord';

const longestText = 20_000;

export function asEarlierResult({
  testId,
  outcome,
  reason,
  duration = 0,
  reports = [],
}: TestRecord): EarlierResult[] {
  if (testId === null || !outcome) return [];
  const text = reports.flatMap((report) => report.text ?? []).join('\n\n');
  return [
    {
      testId,
      outcome,
      duration: duration / 1000,
      text: reason ?? text.slice(-longestText),
      properties: reports.findLast((report) => report.properties)?.properties ?? [],
    },
  ];
}
