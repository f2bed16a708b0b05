// Writes a value tree the way Python would.
import type { ValueTree } from './comparison';

export type Container = Exclude<ValueTree, { text: string }>;

export interface Member {
  /** What stands before the value: `'key': `, `field=` or nothing. */
  prefix: string;
  value: ValueTree;
}

const literalBrackets = new Map<string, [string, string]>([
  ['list', ['[', ']']],
  ['tuple', ['(', ')']],
  ['set', ['{', '}']],
  ['dict', ['{', '}']],
]);

const escapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', "'": "\\'" };

export function isContainer(value: ValueTree): value is Container {
  return !('text' in value);
}

export function bracketsOf({ kind, type }: Container): [open: string, close: string] {
  if (kind === 'object') return [`${type}(`, ')'];
  return literalBrackets.get(type) ?? (kind === 'list' ? [`${type}([`, '])'] : [`${type}({`, '})']);
}

export function membersOf(container: Container): Member[] {
  if ('items' in container) return container.items.map((value) => ({ prefix: '', value }));
  const separator = container.kind === 'dict' ? ': ' : '=';
  return container.entries.map(([key, value]) => ({ prefix: key + separator, value }));
}

export function inline(value: ValueTree): string {
  if (value.kind === 'atom') return value.text;
  if (value.kind === 'text')
    return `'${value.text.replace(/[\n\r\t\\']/g, (found) => escapes[found] ?? found)}'`;
  const members = membersOf(value).map((member) => member.prefix + inline(member.value));
  if (value.kind === 'set' && members.length === 0) return `${value.type}()`;
  const [open, close] = bracketsOf(value);
  const comma = value.type === 'tuple' && members.length === 1 ? ',' : '';
  return open + members.join(', ') + comma + close;
}

const fingerprints = new WeakMap<Container, string>();

/** Equal for equal values: those that read the same in any order of their keys, unless Python said otherwise. */
export function fingerprint(value: ValueTree): string {
  if (value.match !== undefined) return `match ${value.match}`;
  return (value.note || value.table ? 'unequal ' : '') + fingerprintOfText(value);
}

function fingerprintOfText(value: ValueTree): string {
  if (!isContainer(value)) return value.kind[0] + JSON.stringify(value.text);
  let known = fingerprints.get(value);
  if (known === undefined) {
    const members = membersOf(value).map(
      (member) => JSON.stringify(member.prefix) + fingerprint(member.value),
    );
    if (value.kind !== 'list') members.sort();
    known = `${value.kind}${JSON.stringify(value.type)}(${members.join()})`;
    fingerprints.set(value, known);
  }
  return known;
}
