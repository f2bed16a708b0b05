// Fetches the rows of "How it got here" that the page asks for. The adapter has them for as long as it runs.
import type * as vscode from 'vscode';
import { allRows, textOfRow, type Call, type Row } from '../../protocol/calls';
import type { CustomRequests } from '../../protocol/dap';
import { rowsBelow, rowsMatching } from '../../webview/model/callRows';
import type { Recorded } from './runRecord';

const gone: Row = { key: 'gone', opens: false, gap: 'the rest of the recording is no longer kept' };

function knownRows({ failure, rows }: Recorded): Row[] {
  return allRows([...(failure.outline ?? []), ...[...(rows?.values() ?? [])].flat()]);
}

/** Where a call's function begins, or the line of the reason that has this step. */
export function knownPlace(
  recorded: Recorded,
  id: number,
  step?: number,
): Pick<Call, 'path' | 'line'> | undefined {
  const row = knownRows(recorded).find((each) => each.call?.id === id);
  if (!row?.call) return undefined;
  return {
    path: row.call.path,
    line: row.reason && row.reason.step === step ? row.reason.line : row.call.line,
  };
}

export async function loadRows(
  recorded: Recorded,
  session: vscode.DebugSession | undefined,
  { row, filter = '' }: { row?: string; filter?: string },
): Promise<void> {
  const request: CustomRequests['assertpoint/rows'] = { failureId: recorded.failure.id, key: row, filter };
  const asked: Thenable<{ rows: Row[] }> | undefined = session?.customRequest('assertpoint/rows', request);
  const answer = await asked?.then(
    (body) => body,
    () => undefined,
  );
  const isMatch = (each: Row) => each.call && textOfRow(each).toLowerCase().includes(filter.toLowerCase());
  const matches = () =>
    new Map(
      knownRows(recorded)
        .filter(isMatch)
        .map((each) => [each.key, each]),
    ).values();
  const rows = answer?.rows ?? [...(row === undefined ? matches() : []), gone];
  (recorded.rows ??= new Map()).set(row === undefined ? rowsMatching(filter) : rowsBelow(row), rows);
}
