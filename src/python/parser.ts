import { join } from 'node:path';
import { Language, Parser, type Tree } from '@vscode/tree-sitter-wasm';
import { respellNewerSyntax } from './newerSyntax';
import { joinOutdentedLines } from './outdentedLines';
import { PythonSource } from './source';

/** tree-sitter has one WebAssembly instance for the process, which two loads at once would corrupt. */
let loading: Promise<unknown> = Promise.resolve();
const languages = new Map<string, Language>();

async function loadLanguage(wasmDirectory: string): Promise<Language> {
  await Parser.init({ locateFile: (file) => join(wasmDirectory, file) });
  const path = join(wasmDirectory, 'tree-sitter-python.wasm');
  const language = languages.get(path) ?? (await Language.load(path));
  languages.set(path, language);
  return language;
}

export class PythonParser {
  private latest?: PythonSource;

  private constructor(private readonly parser: Parser) {}

  /** `wasmDirectory` holds tree-sitter.wasm and tree-sitter-python.wasm. */
  static async load(wasmDirectory: string): Promise<PythonParser> {
    const loaded = loading.then(() => loadLanguage(wasmDirectory));
    loading = loaded.catch(() => undefined);
    const language = await loaded;
    return new PythonParser(new Parser().setLanguage(language));
  }

  /**
   * The source and its nodes last only until the next call, as a tree's memory has to be freed by hand.
   * Requests come in bursts for one text, so the latest tree is used again.
   */
  parse(text: string): PythonSource {
    if (this.latest?.text === text) return this.latest;
    const tree = this.treeFor(text);
    this.latest?.root.tree.delete();
    this.latest = new PythonSource(text, tree.rootNode);
    return this.latest;
  }

  /** The caller has to delete the tree. */
  treeFor(text: string): Tree {
    // Python ends a line at a lone CR and the grammar does not. The swap keeps every offset.
    const lines = text.replace(/\r(?!\n)/g, '\n');
    let tree = this.treeOf(lines);
    const joined = tree.rootNode.hasError ? joinOutdentedLines(respellNewerSyntax(lines)) : lines;
    if (joined !== lines) {
      const second = this.treeOf(joined);
      const [kept, dropped] = second.rootNode.hasError ? [tree, second] : [second, tree];
      dropped.delete();
      tree = kept;
    }
    return tree;
  }

  private treeOf(text: string): Tree {
    const tree = this.parser.parse(text);
    if (!tree) throw new Error('The Python parser gave no result.');
    return tree;
  }
}
