// Writes xfail markers straight to disk, for a debug adapter that has no editor behind it.
import { readFileSync } from 'node:fs';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { XfailMark } from '../../protocol/dap';
import { messageOf, UserError } from '../../protocol/userError';
import { decodePython } from '../../python/encoding';
import { PythonParser } from '../../python/parser';
import { replaceFile } from './replaceFile';
import { planWrappedMark } from './wrap';

/** Never rejects. Gives one message for each mark: that it was written, or why not and what to do. */
export async function writeXfailMarks(marks: XfailMark[], wasmDirectory: string): Promise<string[]> {
  if (marks.length === 0) return [];
  let parser: PythonParser;
  try {
    parser = await PythonParser.load(wasmDirectory);
  } catch (error) {
    const cause = `The Python parser did not load (${messageOf(error)}). Reinstall Assertpoint.`;
    return marks.map((mark) => notWritten(mark, cause));
  }
  return marks.map((mark) => {
    try {
      return writeMark(parser, mark);
    } catch (error) {
      const remedy = error instanceof UserError ? '' : '. Check the file, then mark the test again.';
      return notWritten(mark, messageOf(error) + remedy);
    }
  });
}

/** Synchronous, to leave the least time in which someone else could save the file. */
function writeMark(parser: PythonParser, mark: XfailMark): string {
  const { testId, target, reason } = mark;
  const file = decodePython(readFileSync(target.path));
  const plan = planWrappedMark(parser, parser.parse(file.text), target, reason);
  switch (plan.status) {
    case 'ready': {
      const document = TextDocument.create('', 'python', 0, file.text);
      replaceFile(target.path, file.encode(TextDocument.applyEdits(document, plan.edits)));
      return `Marked ${testId} xfail in ${target.path}.`;
    }
    case 'ask':
      return notWritten(mark, `${plan.question} If so, add the marker by hand.`);
    case 'unchanged':
      return plan.message;
    case 'impossible':
      return notWritten(mark, plan.message);
  }
}

function notWritten({ testId, target }: XfailMark, cause: string): string {
  return `The xfail marker for ${testId} was not written to ${target.path}. ${cause}`;
}
