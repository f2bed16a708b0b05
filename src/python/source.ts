import type { Node } from '@vscode/tree-sitter-wasm';
import type { Position, Range, TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Aliases } from './aliases';
import { endOfCode } from './nodes';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** A parsed file. Offsets count UTF-16 units, in the tree as in the protocol. */
export class PythonSource {
  private readonly document: TextDocument;
  private knownAliases?: Aliases;

  constructor(
    readonly text: string,
    readonly root: Node,
  ) {
    this.document = TextDocument.create('', 'python', 0, text);
  }

  get lineBreak(): string {
    return /\r\n?|\n/.exec(this.text)?.[0] ?? '\n';
  }

  /** The dotted names that an expression may stand for: `pt.raises` gives `pytest.raises` too. */
  meaningsOf(node: Node | null | undefined): string[] {
    this.knownAliases ??= new Aliases(this.root);
    return node ? this.knownAliases.meaningsOf(node) : [];
  }

  means(node: Node | null | undefined, name: RegExp): boolean {
    return this.meaningsOf(node).some((meaning) => name.test(meaning));
  }

  textOf(node: Node): string {
    return this.text.slice(node.startIndex, node.endIndex);
  }

  offsetOf(position: Position): number {
    return this.document.offsetAt(position);
  }

  /** Where a line's indentation ends. */
  codeStart(line: number): number {
    const start = this.offsetOf({ line, character: 0 });
    return this.lineEnd(start) - this.text.slice(start, this.lineEnd(start)).trimStart().length;
  }

  lineOf(offset: number): number {
    return this.document.positionAt(offset).line;
  }

  lineStart(offset: number): number {
    return this.document.offsetAt({ line: this.lineOf(offset), character: 0 });
  }

  /** Just before the line break. */
  lineEnd(offset: number): number {
    const lineBreak = /[\r\n]|$/g;
    lineBreak.lastIndex = offset;
    return lineBreak.exec(this.text)?.index ?? this.text.length;
  }

  /** Undefined unless the node is the first thing on its line. Python counts from the last form feed. */
  indentOf(node: Node): string | undefined {
    const before = this.text.slice(this.lineStart(node.startIndex), node.startIndex);
    return /^(?:[ \t]*\f)*([ \t]*)$/.exec(before)?.[1];
  }

  rangeOf(node: Node): Range {
    return this.range(node.startIndex, endOfCode(node));
  }

  toTextEdits(edits: Edit[]): TextEdit[] {
    return edits
      .toSorted((a, b) => a.start - b.start)
      .map(({ start, end, text }) => ({ range: this.range(start, end), newText: text }));
  }

  private range(start: number, end: number): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) };
  }
}
