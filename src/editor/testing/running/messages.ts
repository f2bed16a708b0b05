// A message is always a string, never a MarkdownString, so VS Code shows it as it is.
import * as vscode from 'vscode';
import type { Comparison, Frame } from '../../../protocol/failure';
import { describeFirstDifference } from '../../../protocol/firstDifference';
import { sideTexts } from '../../../webview/diff/texts';
import { asLabel } from '../../plainText';
import { describeFailure, placeOf, type FailureGroup } from '../tree/failureText';

export function failureMessage(
  group: FailureGroup,
  item: vscode.TestItem,
  remarks: string[],
): vscode.TestMessage {
  const { comparison, exception } = group.failure;
  const message = plainMessage([describeFailure(group), ...remarks].join('\n\n'), item);
  // The message has a table's differing cells, which its shortened reprs may hide.
  if (comparison?.operator === '==' && !comparison.trees?.left.table)
    [message.actualOutput, message.expectedOutput] = operandsOf(comparison);
  const place = placeOf(group.failure);
  if (place) message.location = new vscode.Location(vscode.Uri.file(place.path), positionOf(place));
  message.stackTrace = exception.frames.toReversed().map(stackFrame);
  return message;
}

export function plainMessage(text: string, item?: vscode.TestItem): vscode.TestMessage {
  const message = new vscode.TestMessage(text);
  if (item?.uri && item.range) message.location = new vscode.Location(item.uri, item.range.start);
  message.contextValue = 'assertpoint.failure';
  return message;
}

/** Two strings are best compared by their lines, without quotes and escapes. */
function operandsOf(comparison: Comparison): [string, string] {
  const { left, right, trees } = comparison;
  if (trees?.left.kind !== 'text' || trees.right.kind !== 'text') {
    const marked = describeFirstDifference(comparison) ? sideTexts(comparison) : comparison;
    return [marked.left, marked.right];
  }
  const texts: [string, string] = [trees.left.text, trees.right.text];
  // A diff editor hides a difference in line ends, and shows nothing of an empty text.
  return texts.every((text) => text.includes('\n') && !text.includes('\r')) ? texts : [left, right];
}

function stackFrame(frame: Frame): vscode.TestMessageStackFrame {
  const label = asLabel(frame.repeats ? `${frame.name} (and ${frame.repeats} more frames)` : frame.name);
  // `<string>` and `<frozen importlib>` are not files.
  if (frame.path.startsWith('<')) return new vscode.TestMessageStackFrame(label);
  return new vscode.TestMessageStackFrame(label, vscode.Uri.file(frame.path), positionOf(frame));
}

function positionOf({ line }: { line: number }): vscode.Position {
  return new vscode.Position(Math.max(line - 1, 0), 0);
}
