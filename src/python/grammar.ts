// Turns tree-sitter's nodes into plain syntax.
import type { Node } from '@vscode/tree-sitter-wasm';
import { ancestorsOf, partsOf } from './nodes';
import { PythonParser } from './parser';
import type { Grammar, ParsedFile, Statement, Syntax } from './syntax';

/** Python's own parser gives up at about this depth too. */
const deepest = 200;
const isClause = (node: Node) => /^(elif|else|except|except_group|finally|case)_clause$/.test(node.type);

function plain(node: Node, parentStart = node.startIndex, field?: string, depth = 0): Syntax {
  const { type, text, startIndex } = node;
  const syntax: Syntax = { type, text, field, parts: [], tokens: [], offset: startIndex - parentStart };
  if (depth > deepest) return { ...syntax, type: 'ERROR' };
  for (const [index, child] of node.children.entries()) {
    if (!child || child.isExtra) continue;
    if (child.type === 'block')
      return { ...syntax, text: text.slice(0, child.startIndex - startIndex).trim() };
    const role = node.fieldNameForChild(index) ?? undefined;
    if (child.isNamed) syntax.parts.push(plain(child, startIndex, role, depth + 1));
    else syntax.tokens.push({ text: child.type, offset: child.startIndex - startIndex });
  }
  return syntax;
}

function statementOf(inner: Node | null): Statement | undefined {
  let node = inner;
  while (node?.parent && !isClause(node) && !/^(block|module|decorated_definition)$/.test(node.parent.type))
    node = node.parent;
  if (!node?.parent || node.isExtra || node.isError) return undefined;
  const syntax = plain(node);
  const firstLine = node.startPosition.row + 1;
  const colon = node.children.find((child) => child?.type === ':');
  const around = ancestorsOf(node).find(({ type }) => /^(except_clause|function_definition)$/.test(type));
  const isInHandler = around?.type === 'except_clause';
  return { syntax, firstLine, lastLine: (colon ?? node).endPosition.row + 1, isInHandler };
}

function parseFile(parser: PythonParser, text: string): ParsedFile {
  const tree = parser.treeFor(text);
  const lines = text.split(/\r\n?|\n/);
  const known = new Map<number, Statement | undefined>();
  return {
    statementAt(line) {
      const column = lines[line - 1]?.search(/\S/) ?? -1;
      if (column < 0 || known.has(line)) return known.get(line);
      const [start, end] = [column, column + 1].map((each) => ({ row: line - 1, column: each }));
      const found = statementOf(tree.rootNode.descendantForPosition(start!, end));
      const statement = found && (known.get(found.firstLine) ?? found);
      if (statement) known.set(statement.firstLine, statement);
      return known.set(line, statement).get(line);
    },
    close: () => tree.delete(),
  };
}

function parseExpression(parser: PythonParser, text: string): Syntax | undefined {
  const { root } = parser.parse(text.trim());
  const [statement, second] = partsOf(root);
  if (root.hasError || second || statement?.type !== 'expression_statement') return undefined;
  const syntax = plain(statement);
  // The grammar has no node for a tuple without brackets here.
  return syntax.tokens.length > 0 ? { ...syntax, type: 'tuple' } : syntax.parts[0];
}

export async function loadGrammar(wasmDirectory: string): Promise<Grammar> {
  const parser = await PythonParser.load(wasmDirectory);
  return { expression: (text) => parseExpression(parser, text), file: (text) => parseFile(parser, text) };
}
