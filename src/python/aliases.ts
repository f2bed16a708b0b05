import type { Node } from '@vscode/tree-sitter-wasm';
import { importsOf, importTypes } from './imports';
import { descendantsOf, dottedNameOf, nameOf, withoutParentheses } from './nodes';

/**
 * What names stand for, by imports and by assignments such as `equal = self.assertEqual`. It takes no account
 * of scopes: good for recognising a name, not for choosing one to write.
 */
export class Aliases {
  private readonly values = new Map<string, Set<string>>();
  private readonly wildcards: string[] = [];

  constructor(root: Node) {
    for (const node of descendantsOf(root, ...importTypes, 'assignment')) {
      if (node.type === 'assignment') this.addAssignment(node);
      else this.addImports(node);
    }
  }

  meaningsOf(node: Node): string[] {
    const parts = dottedNameOf(withoutParentheses(node));
    if (!parts) return [];
    const [first = '', ...rest] = parts;
    const values = this.values.get(first) ?? this.wildcards.map((module) => `${module}.${first}`);
    return [...new Set([first, ...values])].map((value) => [value, ...rest].join('.'));
  }

  private addImports(statement: Node): void {
    for (const { name, value } of importsOf(statement)) {
      if (name === '*') this.wildcards.push(value);
      else this.add(name, value);
    }
  }

  private addAssignment(assignment: Node): void {
    const left = assignment.childForFieldName('left');
    const right = assignment.childForFieldName('right');
    if (left?.type !== 'identifier' || !right) return;
    if (right.type === 'call' && assignment.parent) this.addImports(assignment.parent);
    // Without this limit, each `node = node.next` would double the meanings of `node`.
    const meanings = this.meaningsOf(right).filter((meaning) => meaning.split('.').length <= 4);
    for (const meaning of meanings) this.add(nameOf(left), meaning);
  }

  private add(name: string, value: string): void {
    this.values.set(name, (this.values.get(name) ?? new Set<string>()).add(value));
  }
}
