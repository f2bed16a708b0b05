// Mark xfail, with a marker that is too long for its line wrapped.
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { XfailTarget } from '../../protocol/failure';
import type { XfailPlan } from '../../protocol/lsp';
import { lineLengthFor } from '../../python/lineLength';
import { calleeOf, descendantsOf } from '../../python/nodes';
import type { PythonParser } from '../../python/parser';
import type { PythonSource } from '../../python/source';
import { splitLine } from '../../python/splitLine';
import { planMark } from './mark';

/** This parses the file again, so `source` cannot be used afterwards. */
export function planWrappedMark(
  parser: PythonParser,
  source: PythonSource,
  target: XfailTarget,
  reason: string,
): XfailPlan {
  const plan = planMark(source, target, reason);
  if (!('edits' in plan)) return plan;
  const before = TextDocument.create('', 'python', 0, source.text);
  const earlierLines = new Set(source.text.split(/[\r\n]/));
  const marked = parser.parse(TextDocument.applyEdits(before, plan.edits));
  const marker = descendantsOf(marked.root, 'call').find(
    (call) =>
      marked.means(calleeOf(call), /^pytest\.mark\.xfail$/) &&
      !earlierLines.has(
        marked.text.slice(marked.lineStart(call.startIndex), marked.lineEnd(call.startIndex)),
      ),
  );
  const brackets = marker?.childForFieldName('arguments');
  const split = brackets && splitLine(marked, brackets, lineLengthFor(target.path));
  if (!split) return plan;
  const wrapped = marked.text.slice(0, split.start) + split.text + marked.text.slice(split.end);
  // The code that applies a plan narrows the range to the lines that change.
  const range = { start: before.positionAt(0), end: before.positionAt(before.getText().length) };
  return { ...plan, edits: [{ range, newText: wrapped }] };
}
