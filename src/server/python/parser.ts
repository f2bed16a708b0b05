import { join } from 'node:path';
import { Language, Parser } from '@vscode/tree-sitter-wasm';
import { PythonSource } from './source';

export class PythonParser {
  private latest?: PythonSource;

  private constructor(private readonly parser: Parser) {}

  /** `wasmDirectory` holds tree-sitter.wasm and tree-sitter-python.wasm. */
  static async load(wasmDirectory: string): Promise<PythonParser> {
    await Parser.init({ locateFile: (file) => join(wasmDirectory, file) });
    const python = await Language.load(join(wasmDirectory, 'tree-sitter-python.wasm'));
    return new PythonParser(new Parser().setLanguage(python));
  }

  /**
   * The source and its nodes last only until the next call, as a tree's memory has to be freed by hand.
   * Requests come in bursts for one text, so the latest tree is used again.
   */
  parse(text: string): PythonSource {
    if (this.latest?.text === text) return this.latest;
    // Python ends a line at a lone CR and the grammar does not. The swap keeps every offset.
    const tree = this.parser.parse(text.replace(/\r(?!\n)/g, '\n'));
    if (!tree) throw new Error('The Python parser gave no result.');
    this.latest?.root.tree.delete();
    this.latest = new PythonSource(text, tree.rootNode);
    return this.latest;
  }
}
