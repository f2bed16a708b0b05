// Apart from the parsers, which the extension activates without.
import type { Refusal } from './edits';

/** A checkout of another branch changes many files at once. */
const mostNamed = 5;

export function describeRefusals(refused: Refusal[]): string {
  const place = ({ path, line }: Refusal) => (path ? `${path.replace(/^.*[\\/]/, '')}:${line}: ` : '');
  const more = refused.length > mostNamed ? [`${refused.length - mostNamed} more files have changed.`] : [];
  return [...refused.slice(0, mostNamed).map((each) => place(each) + each.reason), ...more].join(' ');
}
