import type { ValueTree } from '../../protocol/failure';
import { fingerprint } from './notation';

export interface Difference {
  /** Such as `['lines'][7].price`. */
  path: string;
  left: ValueTree;
  right: ValueTree;
}

/** Goes down through values of the same shape. Undefined where the shapes themselves differ. */
export function firstDifference(left: ValueTree, right: ValueTree): Difference | undefined {
  const [ours, theirs] = [stepsOf(left), stepsOf(right)];
  if (ours.size !== theirs.size) return undefined;
  for (const [step, value] of ours) {
    const other = theirs.get(step);
    if (!other) return undefined;
    if (fingerprint(value) === fingerprint(other)) continue;
    const deeper = firstDifference(value, other) ?? { path: '', left: value, right: other };
    return { ...deeper, path: step + deeper.path };
  }
  return undefined;
}

function stepsOf(value: ValueTree): Map<string, ValueTree> {
  if (value.kind === 'list') return new Map(value.items.map((item, index) => [`[${index}]`, item]));
  if (!('entries' in value)) return new Map();
  return new Map(value.entries.map(([key, item]) => [value.kind === 'dict' ? `[${key}]` : `.${key}`, item]));
}
