import type { Node } from '@vscode/tree-sitter-wasm';
import { insert } from '../../python/edits';
import { importsOf, type Import } from '../../python/imports';
import { ancestorsOf, mentionsOf, partsOf } from '../../python/nodes';
import { bindingsIn, isClass, topLevelStatementOf, type Binding } from '../../python/scopes';
import type { Edit, PythonSource } from '../../python/source';

/** How to name things at one place in a module or a class body, and the imports that this takes. */
export class Namespace {
  /** Whatever might be the meaning of a name here. */
  private readonly bindings: Binding[];
  private readonly added: { name: string; value: string; statement: string }[] = [];

  /** `site` is a part of the statement or decorator in which the names will stand. */
  constructor(
    private readonly source: PythonSource,
    private readonly site: Node,
  ) {
    const enclosingClass = ancestorsOf(site).find(isClass);
    this.bindings = [...bindingsIn(source.root), ...(enclosingClass ? bindingsIn(enclosingClass) : [])];
  }

  /** The binding that applies at the site. Fallbacks under `except` are assumed not to run. */
  bindingOf(name: string): Binding | undefined {
    return this.bindings.findLast(
      ({ name: bound, statement }) =>
        bound === name && statement.endIndex <= this.site.startIndex && !isUnder(statement, 'except_clause'),
    );
  }

  /** The imports that have run before the site and still apply. An import under `if` may be for type checkers only. */
  get imports(): Import[] {
    return this.bindings.flatMap(({ name, statement, import: found }) => {
      if (!found || ['', '*'].includes(name) || statement.endIndex > this.site.startIndex) return [];
      if (isUnder(statement, 'if_statement') || isUnder(statement, 'except_clause')) return [];
      return this.bindingOf(name)?.import?.value === found.value ? found : [];
    });
  }

  /** Names a member of a module through an import that the file has. */
  existing(module: string, member: string): string | undefined {
    const wanted = `${module}.${member}`;
    const spellings = this.imports
      .filter(({ value, loads }) => isWithin(wanted, value) && isWithin(loads, module))
      .map(({ name, value }) => name + wanted.slice(value.length));
    return spellings.sort((a, b) => a.length - b.length)[0];
  }

  /** Names a member of a module, by `import module` if need be. */
  viaModule(module: string, member: string): string {
    return this.existing(module, member) ?? `${this.importModule(module)}.${member}`;
  }

  /** Names a member of a module, by `from module import member` if that would hide nothing. */
  viaMember(module: string, member: string): string {
    const [name = ''] = member.split('.');
    const value = `${module}.${name}`;
    const mentions = mentionsOf(this.source.root, name);
    const importedElsewhere = mentions.some((mention) => this.source.meaningsOf(mention).includes(value));
    // A name that is used but never bound is a builtin, or comes from a wildcard.
    if (!this.isFree(name, value) || (mentions.length > 0 && !importedElsewhere)) {
      return this.viaModule(module, member);
    }
    this.added.push({ name, value, statement: `from ${module} import ${name}` });
    return member;
  }

  /** Writes the imports that were needed. */
  importEdits(): Edit[] {
    const statements = [...new Set(this.added.map(({ statement }) => statement))];
    return statements.length > 0 ? [insertImports(this.source, this.site, statements)] : [];
  }

  private importModule(module: string): string {
    const [name = ''] = module.split('.');
    if (this.isFree(name, name)) {
      this.added.push({ name, value: name, statement: `import ${module}` });
      return module;
    }
    let alias = `${module.replaceAll('.', '_')}_`;
    while (mentionsOf(this.source.root, alias).length > 0) alias += '_';
    this.added.push({ name: alias, value: module, statement: `import ${module} as ${alias}` });
    return alias;
  }

  private isFree(name: string, value: string): boolean {
    return (
      this.bindings.every((binding) => binding.name !== name || binding.import?.value === value) &&
      this.added.every((added) => added.name !== name || added.value === value)
    );
  }
}

export function isWithin(dottedName: string, owner: string): boolean {
  return dottedName === owner || dottedName.startsWith(`${owner}.`);
}

function isUnder(node: Node, type: string): boolean {
  return ancestorsOf(node).some((ancestor) => ancestor.type === type);
}

/** After the last import above the site, so that changes to `sys.path` and `importorskip` come first. */
function insertImports(source: PythonSource, site: Node, statements: string[]): Edit {
  const { lineBreak } = source;
  const lines = statements.join(lineBreak);
  const siteStatement = topLevelStatementOf(site);
  const above = partsOf(source.root).filter(({ endIndex }) => endIndex <= siteStatement.startIndex);
  const [first = siteStatement] = above;
  const lastImport = above.findLast((statement) => importsOf(statement).length > 0);
  const anchor = lastImport ?? (isDocstring(first) ? first : undefined);
  if (!anchor) return insert(startWithComments(source, first), lines + lineBreak.repeat(3));

  const end = endOfLogicalLine(source, anchor);
  if (end > siteStatement.startIndex) return insert(siteStatement.startIndex, `${statements.join('; ')}; `);
  const joinsImports = lastImport && lastImport.type !== 'future_import_statement';
  return insert(end, lineBreak.repeat(joinsImports ? 1 : 2) + lines);
}

function isDocstring(statement: Node): boolean {
  return statement.type === 'expression_statement' && /^\(*\s*[rRuU]?["']/.test(statement.text);
}

/** Further statements may follow after semicolons. */
function endOfLogicalLine(source: PythonSource, statement: Node): number {
  const next = partsOf(source.root).find(({ startIndex }) => startIndex >= statement.endIndex);
  const gap = source.text.slice(statement.endIndex, next?.startIndex);
  const sameLine = next && /^([ \t\f;]|\\(\r\n?|\n))*$/.test(gap);
  return sameLine ? endOfLogicalLine(source, next) : source.lineEnd(statement.endIndex);
}

/** The comments right above the first statement belong to it, but a shebang or a coding line has to stay. */
function startWithComments(source: PythonSource, statement: Node): number {
  let start = source.lineStart(statement.startIndex);
  for (let above = statement.previousSibling; above?.type === 'comment'; above = above.previousSibling) {
    const line = source.lineOf(above.startIndex);
    if (line !== source.lineOf(start) - 1 || (line < 2 && /^#!|coding[:=]/.test(above.text))) break;
    start = source.lineStart(above.startIndex);
  }
  return start;
}
