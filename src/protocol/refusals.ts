// Apart from the parsers, which the extension activates without.
import type { Refusal } from './edits';

export function describeRefusals(refused: Refusal[]): string {
  const place = ({ path, line }: Refusal) => (path ? `${path.replace(/^.*[\\/]/, '')}:${line}: ` : '');
  return refused.map((each) => place(each) + each.reason).join(' ');
}
