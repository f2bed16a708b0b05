// Python's syntax as plain data, for code that must not load the grammar. Only types are here.

export interface Syntax {
  /** The grammar's name for the node, such as `binary_operator`. */
  type: string;
  text: string;
  /** Its role in its parent, such as `left`. */
  field?: string;
  /** Named children, without comments. Blocks are left out. */
  parts: Syntax[];
  /** Operators, keywords and punctuation, with their offsets in `text`. */
  tokens: { text: string; offset: number }[];
  /** In the parent's `text`. */
  offset: number;
}

/** A simple statement, or a clause without its block. Lines are one-based. */
export interface Statement {
  syntax: Syntax;
  firstLine: number;
  lastLine: number;
  /** It is in an `except` block of its function. */
  isInHandler: boolean;
}

export interface ParsedFile {
  statementAt(line: number): Statement | undefined;
  /** Frees the tree, which lives outside JavaScript's heap. */
  close(): void;
}

export interface Grammar {
  /** Undefined unless the text is exactly one expression. */
  expression(text: string): Syntax | undefined;
  file(text: string): ParsedFile;
}
