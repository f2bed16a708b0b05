// The calls of a recording as clients get them, and as text. It has no parser, since the extension activates with it.

export interface Call {
  id: number;
  name: string;
  /** The class of a method. */
  owner?: string;
  /** Where the function is defined. */
  path: string;
  line: number;
  /** The arguments as they were when the call began. */
  arguments: Record<string, string>;
  /** A call has neither of these two if it has not ended, or if its end was not recorded. */
  returned?: string;
  raised?: string;
  /** A generator's first values. */
  yielded?: string[];
  /** The first exceptions that the call caught. */
  caught?: string[];
  hasCalls: boolean;
  /** It ran lines that differ from git's HEAD or, in a clean tree, from the branch's base. */
  changed?: true;
  /** The name of the call's thread, if that differs from its caller's thread. */
  thread?: string;
  /** Something before or after it, or in it, was not recorded. */
  gaps?: ('before' | 'inside' | 'after')[];
}

/** Why the tree points at a call: what one of its lines did. */
export interface Reason {
  /** Such as `last assigned total`. */
  text: string;
  line: number;
  source: string;
  /** For `assertpoint/goTo`. */
  step: number;
}

interface CallRow {
  call: Call;
  reason?: Reason;
  /** It has a reason, or leads to a call that has one. */
  isOnWay?: boolean;
}

/** A row of "How it got here". A row that `opens` has child rows, which may be included in `rows`, except for `leftOut` of its calls. */
export type Row = { key: string; opens: boolean; rows?: Row[]; isOpen?: boolean; leftOut?: number } & (
  | CallRow
  /** Folded calls, or the set-up. */
  | { label: string; call?: undefined }
  | { gap: string; call?: undefined }
);

/** Where in the past the debugger stands. */
export interface Moment {
  callId: number;
  path: string;
  line: number;
  /** The frame's variables, in brief. */
  variables: { name: string; value: string }[];
}

/** Such as `Cart.add(price=60)`. */
export function signatureOf({ owner, name, path, arguments: given }: Call): string {
  if (name === '<module>') return path.replace(/^.*?[\\/]([^\\/]*([\\/]__init__\.py)?)$/, '$1');
  const shown = Object.entries(given).filter(([key], index) => index > 0 || !/^(self|cls)$/.test(key));
  return `${owner ? `${owner}.` : ''}${name}(${shown.map(([key, text]) => `${key}=${text}`).join(', ')})`;
}

/** Such as `→ 91`. Empty if the call has not ended. */
export function resultOf({ name, returned, raised, yielded }: Call): string {
  if (name === '__init__' && returned === 'None') return '';
  const ending = raised !== undefined ? `raised ${raised}` : returned !== undefined ? `→ ${returned}` : '';
  if (!yielded) return ending;
  return [`yielded ${yielded.join(', ')}`, ...(ending && returned !== 'None' ? [ending] : [])].join(
    ', then ',
  );
}

export function notesOf({ caught = [], thread, changed }: Call): string[] {
  const notes = [...caught.map((each) => `caught ${each}`), ...(thread ? [`in thread ${thread}`] : [])];
  return changed ? ['changed', ...notes] : notes;
}

export function textOfRow(row: Row): string {
  if (!row.call) return 'gap' in row ? `⋯ ${row.gap}` : row.label;
  const notes = notesOf(row.call).map((note) => `(${note})`);
  return [signatureOf(row.call), resultOf(row.call), ...notes].filter(Boolean).join(' ');
}

export function allRows(rows: Row[]): Row[] {
  return rows.flatMap((row) => [row, ...allRows(row.rows ?? [])]);
}

export function reasonsIn(rows: Row[]): { call: Call; reason: Reason }[] {
  return allRows(rows).flatMap((row) =>
    row.call && row.reason ? [{ call: row.call, reason: row.reason }] : [],
  );
}

/** Returns the rows as text, with their included child rows. */
export function linesOfTree(rows: Row[]): string[] {
  return rows.flatMap((row) => {
    const more = row.leftOut ? [`+${row.leftOut.toLocaleString('en')} more`] : [];
    return [[textOfRow(row), ...more].join(' '), ...linesOfTree(row.rows ?? []).map((line) => `  ${line}`)];
  });
}

/** Returns the tree, and then a sentence for each of its reasons. */
export function linesOfRows(rows: Row[]): string[] {
  const sentences = reasonsIn(rows).map(({ call, reason: { text, line, source } }) => {
    const place = `${call.path.split(/[\\/]/).at(-1)}:${line}`;
    return `${call.name} ${text}, at ${place}${source && `: ${source}`}`;
  });
  return [...linesOfTree(rows), ...sentences];
}
