import { diffLines } from 'diff';

export interface TextChange {
  start: number;
  end: number;
  text: string;
}

/** The changed lines only, as offsets into `before`, so that breakpoints and the cursor keep their places. */
export function changesBetween(before: string, after: string): TextChange[] {
  const changes: TextChange[] = [];
  let offset = 0;
  for (const { added, removed, value } of diffLines(before, after)) {
    const end = added ? offset : offset + value.length;
    if (added || removed) {
      const previous = changes.at(-1);
      const text = added ? value : '';
      if (previous?.end === offset) Object.assign(previous, { end, text: previous.text + text });
      else changes.push({ start: offset, end, text });
    }
    offset = end;
  }
  return changes;
}

/** Where the text of each change stands once all are made, without the line break at its end. */
export function spansAfter(changes: TextChange[]): [start: number, end: number][] {
  let shift = 0;
  return changes.flatMap(({ start, end, text }) => {
    const from = start + shift;
    shift += text.length - (end - start);
    return text.trim() ? [[from, from + text.trimEnd().length]] : [];
  });
}
