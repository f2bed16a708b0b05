import type { Node } from '@vscode/tree-sitter-wasm';
import { remove, removeItem, removeLines } from '../../python/edits';
import { importsOf, importTypes, type Import } from '../../python/imports';
import { ancestorsOf, mentionsOf, partsOf } from '../../python/nodes';
import type { Edit, PythonSource } from '../../python/source';

/** Removes the imports that were used only by the text that `edits` delete. */
export function removeUnusedImports(source: PythonSource, edits: Edit[]): Edit[] {
  const removed = edits.map(({ start, end }) => source.text.slice(start, end)).join(' ');
  const isRemoved = (node: Node) =>
    edits.some(({ start, end }) => start <= node.startIndex && node.endIndex <= end);
  const losesLastUse = ({ name, value, loads }: Import) => {
    // `import a.b` binds `a` as any other submodule's import does, and may be there for its effects.
    const spelling = name + loads.slice(value.length);
    if (!removed.includes(spelling) || edits.some(({ text }) => text.includes(name))) return false;
    // A name in a string may be an annotation, or an entry of `__all__`.
    if (source.text.includes(`"${name}"`) || source.text.includes(`'${name}'`)) return false;
    const uses = mentionsOf(source.root, name).filter(
      (mention) => !ancestorsOf(mention).some(({ type }) => importTypes.includes(type)),
    );
    return uses.length > 0 && uses.every(isRemoved);
  };

  const removals = partsOf(source.root)
    .filter((statement) => ['import_statement', 'import_from_statement'].includes(statement.type))
    .filter((statement) => hasLinesToItself(source, statement))
    .flatMap((statement) => {
      const imports = importsOf(statement);
      const unused = imports.filter(losesLastUse);
      if (unused.length === imports.length) return removeLines(source, statement);
      return unused.slice(0, 1).flatMap(({ node }) => removeItem(source, node));
    });
  return withGapsClosed(source, removals);
}

/** A comment on the line, such as `noqa`, may be a reason to keep it. */
function hasLinesToItself(source: PythonSource, statement: Node): boolean {
  const rest = source.text.slice(statement.endIndex, source.lineEnd(statement.endIndex));
  return source.indentOf(statement) === '' && rest.trim() === '';
}

/** When a whole block of imports is removed, the blank lines around it are removed too. */
function withGapsClosed(source: PythonSource, removals: Edit[]): Edit[] {
  const blocks: Edit[] = [];
  for (const { start, end } of removals) {
    const joined = blocks.at(-1)?.end === start ? blocks.pop() : undefined;
    blocks.push(remove(joined?.start ?? start, end));
  }
  const { text, lineBreak } = source;
  return blocks.map(({ start, end }) => {
    const blankAfter = /^[\r\n]*/.exec(text.slice(end))?.[0].length ?? 0;
    if (blankAfter === 0 || source.lineStart(end) !== end) return remove(start, end);
    if (text.endsWith(lineBreak.repeat(2), start)) return remove(start - lineBreak.length, end);
    const opensFile = partsOf(source.root)[0]?.startIndex === start;
    return remove(start, opensFile ? end + blankAfter : end);
  });
}
