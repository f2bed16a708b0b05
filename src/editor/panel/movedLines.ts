// Where the lines that a run reported are now. Mark xfail moves them as soon as the run ends.
import type { Range } from 'vscode-languageserver-textdocument';

/** The lines from `first` up to, but not including, `next` became `count` lines. Zero-based. */
interface Replacement {
  first: number;
  next: number;
  count: number;
}

interface Change {
  range: Range;
  text: string;
}

export class MovedLines {
  private readonly byFile = new Map<string, Replacement[]>();

  /** `changes` are in VS Code's order, in which each applies to the text that the one before it left. */
  record(file: string, changes: readonly Change[]): void {
    for (const { range, text } of changes) {
      const breaks = text.split('\n').length - 1;
      if (breaks === range.end.line - range.start.line) continue;
      // At the start of a line, the change leaves that line whole and only pushes it.
      const touched = range.end.character === 0 ? 0 : 1;
      const replacements = this.byFile.get(file) ?? [];
      replacements.push({ first: range.start.line, next: range.end.line + touched, count: breaks + touched });
      this.byFile.set(file, replacements);
    }
  }

  /** One-based. A line that was removed gives the nearest that is left. */
  now(file: string, line: number): number {
    let index = line - 1;
    for (const { first, next, count } of this.byFile.get(file) ?? []) {
      if (index >= next) index += count - (next - first);
      else if (index >= first) index = Math.min(index, first + Math.max(0, count - 1));
    }
    return index + 1;
  }
}
