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
  /** The name of the call's thread, if that differs from its caller's thread. */
  thread?: string;
  /** Something before or after it, or in it, was not recorded. */
  gaps?: ('before' | 'inside' | 'after')[];
}

/** A row of "How it got here". A row that `opens` has child rows, which may be included in `rows`. */
export type Row = { key: string; opens: boolean; rows?: Row[]; isOpen?: boolean } & (
  | { call: Call; /** The failure, or the value that it is about, came this way. */ isOnWay?: boolean }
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

export function notesOf({ caught = [], thread }: Call): string[] {
  return [...caught.map((each) => `caught ${each}`), ...(thread ? [`in thread ${thread}`] : [])];
}

export function textOfRow(row: Row): string {
  if (!row.call) return 'gap' in row ? `⋯ ${row.gap}` : row.label;
  const notes = notesOf(row.call).map((note) => `(${note})`);
  return [signatureOf(row.call), resultOf(row.call), ...notes].filter(Boolean).join(' ');
}

/** Returns the rows as text, with their included child rows. */
export function linesOfRows(rows: Row[]): string[] {
  return rows.flatMap((row) => [textOfRow(row), ...linesOfRows(row.rows ?? []).map((line) => `  ${line}`)]);
}
