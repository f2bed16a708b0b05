// The three commands on an assert. Each makes a native breakpoint whose condition starts with `failed()`.
import * as vscode from 'vscode';
import { failedCondition } from '../../protocol/names';
import { UserError } from '../../protocol/userError';
import { toRange, type LanguageServer } from '../languageServer';
import { withoutLinks } from '../plainText';
import { alwaysBreak, failedAnd, neverBreak, userCondition } from './condition';

/** A code action and the line-number menu name a line. The editor's menu and the palette mean the cursor. */
export type AssertArgument = { uri: vscode.Uri | string; lineNumber: number } | vscode.Uri | undefined;

export class AssertBreakpoints {
  constructor(private readonly server: LanguageServer) {}

  async breakAlways(at: AssertArgument): Promise<void> {
    await this.replace(await this.locate(at), alwaysBreak);
  }

  async breakNever(at: AssertArgument): Promise<void> {
    await this.replace(await this.locate(at), neverBreak);
  }

  async breakConditionally(at: AssertArgument): Promise<void> {
    const assertion = await this.locate(at);
    const [earlier] = await this.earlierOn(assertion);
    const condition = await vscode.window.showInputBox({
      title: 'Break When This Assert Fails and…',
      prompt: "A Python expression. It sees the test's variables, _exc, _test and raised(…).",
      placeHolder: 'order.total > 100',
      value: userCondition(earlier?.condition ?? ''),
      validateInput: (text) => this.problemWith(text),
    });
    if (condition === undefined) return;
    await this.replace(assertion, condition.trim() ? failedAnd(condition) : alwaysBreak);
  }

  private async problemWith(text: string): Promise<string | undefined> {
    if (!text.trim()) return undefined;
    // Alone too, or `a) or (b` would pass by borrowing the parentheses around it.
    for (const condition of [text.trim(), failedAnd(text)]) {
      const problem = await this.server.request('assertpoint/checkCondition', { condition });
      if (problem) return withoutLinks(problem);
    }
    return undefined;
  }

  private async locate(at: AssertArgument): Promise<vscode.Location> {
    const editor = vscode.window.activeTextEditor;
    let found: vscode.Location | undefined;
    if (at && 'lineNumber' in at) {
      const uri = typeof at.uri === 'string' ? vscode.Uri.parse(at.uri) : at.uri;
      found = await this.assertionAt(uri, new vscode.Position(at.lineNumber - 1, 0));
    } else if (editor) {
      found = await this.assertionAt(editor.document.uri, editor.selection.active);
    }
    if (!found)
      throw new UserError('There is no assertion on this line. Put the cursor on one and try again.');
    return found;
  }

  private async assertionAt(uri: vscode.Uri, { line, character }: vscode.Position) {
    const params = { uri: uri.toString(), position: { line, character } };
    const range = await this.server.request('assertpoint/assertionAt', params);
    return range ? new vscode.Location(uri, toRange(range)) : undefined;
  }

  /** The assertion's `failed()` breakpoints, and whichever is on its first line, since a line holds only one. */
  private async earlierOn({ uri, range }: vscode.Location): Promise<vscode.SourceBreakpoint[]> {
    const earlier = [];
    for (const breakpoint of vscode.debug.breakpoints) {
      if (!(breakpoint instanceof vscode.SourceBreakpoint)) continue;
      const { start } = breakpoint.location.range;
      if (breakpoint.location.uri.toString() !== uri.toString()) continue;
      if (start.line < range.start.line || start.line > range.end.line) continue;
      // The body of a `raises` block can hold assertions with breakpoints of their own.
      const replaced =
        start.line === range.start.line ||
        (failedCondition.test(breakpoint.condition ?? '') &&
          (await this.assertionAt(uri, start))?.range.isEqual(range));
      if (replaced) earlier.push(breakpoint);
    }
    return earlier;
  }

  private async replace(assertion: vscode.Location, condition: string): Promise<void> {
    vscode.debug.removeBreakpoints(await this.earlierOn(assertion));
    const firstLine = new vscode.Location(assertion.uri, new vscode.Position(assertion.range.start.line, 0));
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(firstLine, true, condition)]);
  }
}
