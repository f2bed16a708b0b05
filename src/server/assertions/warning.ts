import type { Node } from '@vscode/tree-sitter-wasm';
import type { Edit } from '../../python/source';

/** An assertion that cannot fail. */
export interface Warning {
  code: 'assert-tuple' | 'not-a-mock-assertion' | 'uncalled-mock-assertion';
  node: Node;
  message: string;
  /** The likeliest first. */
  fixes: { title: string; edits: Edit[] }[];
}
