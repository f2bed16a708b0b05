// The statements of recorded functions, from their files as they are now.
import type { RecordedFunction } from '../../protocol/recording';
import type { ParsedFile } from '../../python/syntax';
import { grammar, hasGrammar, type Statement } from '../syntax';

/** Decorators can stand between a function's first line and its `def`. */
const mostDecoratorLines = 60;

export class Sources {
  private readonly files = new Map<string, { lines: string[]; text: string; parsed?: ParsedFile }>();
  private readonly current = new Map<RecordedFunction, boolean>();

  /** `read` gives no text for a file that is not to be had. */
  constructor(private readonly read: (path: string) => string | undefined) {}

  mentions({ path }: RecordedFunction, word: string): boolean {
    return this.file(path).text.includes(word);
  }

  lineOf(of: RecordedFunction, line: number): string {
    return this.isCurrent(of) ? (this.file(of.path).lines[line - 1]?.trim() ?? '') : '';
  }

  statementAt(of: RecordedFunction, line: number): Statement | undefined {
    if (!hasGrammar() || !this.isCurrent(of)) return undefined;
    const file = this.file(of.path);
    return (file.parsed ??= grammar().file(file.text)).statementAt(line);
  }

  close(): void {
    for (const { parsed } of this.files.values()) parsed?.close();
    this.files.clear();
  }

  /** A file that was edited during the run may have other code on those lines. */
  private isCurrent(of: RecordedFunction): boolean {
    if (!this.current.has(of)) {
      const lines = this.file(of.path).lines.slice(of.line - 1, of.line + mostDecoratorLines);
      const header = /^\s*@/.test(lines[0] ?? '')
        ? lines.find((each) => /^\s*(async\s+)?(def|class)\s/.test(each))
        : lines[0];
      this.current.set(of, header !== undefined && (of.name.startsWith('<') || header.includes(of.name)));
    }
    return this.current.get(of)!;
  }

  private file(path: string) {
    if (!this.files.has(path)) {
      // A template's code is compiled under the template's name.
      const text = (/\.pyw?$/.test(path) ? this.read(path) : undefined) ?? '';
      this.files.set(path, { text, lines: text ? text.split(/\r\n?|\n/) : [] });
    }
    return this.files.get(path)!;
  }
}
