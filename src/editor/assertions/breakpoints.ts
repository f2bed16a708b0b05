// The three commands on an assert. Each makes a native breakpoint whose condition starts with `failed()`.
import * as vscode from 'vscode';
import * as errors from '../../protocol/errors';
import { failedCondition } from '../../protocol/names';
import { toRange, type LanguageServer } from '../languageServer';
import { asLabel, withoutLinks } from '../plainText';
import type { Settings } from '../settings/settings';
import { alwaysBreak, failedAnd, neverBreak, userCondition } from './condition';

/** A code action and the line-number menu name a line. The editor's menu and the palette use the cursor's line. */
export type AssertArgument = { uri: vscode.Uri | string; lineNumber: number } | vscode.Uri | undefined;

export class AssertBreakpoints {
  constructor(
    private readonly server: LanguageServer,
    private readonly settings: Settings,
  ) {}

  async breakAlways(at: AssertArgument): Promise<void> {
    await this.replace(await this.locate(at), alwaysBreak);
  }

  async breakNever(at: AssertArgument): Promise<void> {
    await this.replace(await this.locate(at), neverBreak);
  }

  async breakConditionally(at: AssertArgument): Promise<void> {
    const assertion = await this.locate(at);
    if (!assertion) return;
    const [earlier] = await this.earlierOn(assertion);
    const condition = await vscode.window.showInputBox({
      title: 'Break When This Assert Fails and…',
      prompt: "A Python expression. It sees the test's variables, _exc, _test and raised(…).",
      placeHolder: 'order.total > 100',
      value: userCondition(earlier?.condition ?? ''),
      validateInput: (text) => this.problemWith(text, assertion.uri),
    });
    if (condition === undefined) return;
    await this.replace(assertion, condition.trim() ? failedAnd(condition) : alwaysBreak);
  }

  private async problemWith(
    text: string,
    file: vscode.Uri,
  ): Promise<vscode.InputBoxValidationMessage | undefined> {
    if (!text.trim()) return undefined;
    // The text is also checked alone, or `a) or (b` would pass by using the parentheses around it.
    for (const condition of [text.trim(), failedAnd(text)]) {
      const problem = await this.server.request('assertpoint/checkCondition', { condition });
      // The grammar knows less syntax than a new Python does, so Python has to confirm a problem.
      const ofPython = problem && (await this.askPython(condition, file).catch(() => undefined));
      if (!problem || ofPython === null) continue;
      const { Error, Warning } = vscode.InputBoxValidationSeverity;
      return { message: withoutLinks(problem), severity: ofPython ? Error : Warning };
    }
    return undefined;
  }

  private async askPython(condition: string, file: vscode.Uri): Promise<string | null | undefined> {
    const { buildEnvironment } = await import('../../runner/environment/environment');
    const { problemWithExpression } = await import('../../runner/process/expressionCheck');
    const folder = vscode.workspace.getWorkspaceFolder(file);
    const launch = await this.settings.launchFor(folder, 'debug', { tests: [file.fsPath] });
    if (launch.launcher.length > 0) return undefined;
    return problemWithExpression(buildEnvironment(launch).python, condition);
  }

  /** Undefined when the user cancels. */
  private async locate(at: AssertArgument): Promise<vscode.Location | undefined> {
    const editor = vscode.window.activeTextEditor;
    let found: vscode.Location | undefined;
    if (at && 'lineNumber' in at) {
      const uri = typeof at.uri === 'string' ? vscode.Uri.parse(at.uri) : at.uri;
      found = await this.statementAt(uri, new vscode.Position(at.lineNumber - 1, 0));
    } else if (editor) {
      const { document, selection } = editor;
      const selected = selection.isSingleLine ? [] : await this.assertionsIn(editor);
      if (selected.length > 1) return pickOne(document, selected);
      found = selected[0] ?? (await this.statementAt(document.uri, selection.start));
    }
    if (!found) throw errors.noStatementOnLine();
    return found;
  }

  /** A right-click moves the cursor, unless it is inside the selection. */
  private async assertionsIn({
    document: { uri },
    selection,
  }: vscode.TextEditor): Promise<vscode.Location[]> {
    const ranges = await this.server.request('assertpoint/assertions', { uri: uri.toString() });
    return ranges
      .map((range) => new vscode.Location(uri, toRange(range)))
      .filter(({ range }) => range.intersection(selection)?.isEmpty === false);
  }

  private async statementAt(uri: vscode.Uri, { line, character }: vscode.Position) {
    const params = { uri: uri.toString(), position: { line, character } };
    const range = await this.server.request('assertpoint/statementAt', params);
    return range ? new vscode.Location(uri, toRange(range)) : undefined;
  }

  /** The assertion's `failed()` breakpoints, and any breakpoint on its first line, since a line can have only one. */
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
          (await this.statementAt(uri, start))?.range.isEqual(range));
      if (replaced) earlier.push(breakpoint);
    }
    return earlier;
  }

  private async replace(assertion: vscode.Location | undefined, condition: string): Promise<void> {
    if (!assertion) return;
    vscode.debug.removeBreakpoints(await this.earlierOn(assertion));
    const firstLine = new vscode.Location(assertion.uri, new vscode.Position(assertion.range.start.line, 0));
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(firstLine, true, condition)]);
  }
}

async function pickOne(document: vscode.TextDocument, assertions: vscode.Location[]) {
  const items = assertions.map((location) => {
    const { text, lineNumber } = document.lineAt(location.range.start);
    return { label: asLabel(text.trim()), description: `line ${lineNumber + 1}`, location };
  });
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which of the selected assertions?' }))
    ?.location;
}
