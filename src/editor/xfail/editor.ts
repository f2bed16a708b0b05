// Applies the language server's xfail plans: any number of them as one undoable edit.
import * as vscode from 'vscode';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { XfailTarget } from '../../protocol/failure';
import type { XfailPlan } from '../../protocol/lsp';
import { messageOf } from '../../protocol/userError';
import type { LanguageServer } from '../languageServer';
import { reportError, showError, showInformation, showWarning } from '../notify';
import { changesBetween, spansAfter } from './textChanges';
import { WrittenMarks, type Written } from './writtenMarks';

export type XfailChange = { target: XfailTarget; agreed?: boolean } & (
  { kind: 'mark'; reason: string } | { kind: 'remove' }
);

interface Draft {
  document: vscode.TextDocument;
  version: number;
  text: string;
}

const verbs = { mark: 'Mark xfail', remove: 'Remove xfail' };

export class XfailEditor implements vscode.Disposable {
  private readonly written = new WrittenMarks();
  private queue = Promise.resolve();

  constructor(private readonly server: LanguageServer) {}

  /** Resolves when the edits asked for so far are made. */
  get pendingEdits(): Promise<void> {
    return this.queue;
  }

  /** Shows errors itself. A change that needs the user's consent follows as an edit of its own. */
  apply(changes: XfailChange[]): Promise<void> {
    this.queue = this.queue.then(() => this.applyNow(changes)).catch(reportError);
    return this.queue;
  }

  dispose(): void {
    this.written.dispose();
  }

  private async applyNow(changes: XfailChange[]): Promise<void> {
    const drafts = new Map<string, Draft>();
    const notices: (() => unknown)[] = [];
    const marked: string[] = [];
    for (const change of changes) {
      const plan = await this.plan(change, drafts).catch((error: unknown): XfailPlan => ({
        status: 'impossible',
        message: messageOf(error),
      }));
      if (change.kind === 'mark' && editsOf(plan, change)) marked.push(nameOf(change.target));
      notices.push(() => this.tell(change, plan));
    }
    // The user typed meanwhile, so the offsets are wrong.
    if ([...drafts.values()].some(({ document, version }) => document.version !== version)) {
      return this.applyNow(changes);
    }
    // Saving a file with unsaved edits would save those edits too, and only the user should decide that.
    const clean = new Set(
      [...drafts.values()].map(({ document }) => document).filter(({ isDirty }) => !isDirty),
    );
    const written = await write(
      [...drafts.values()].filter(({ document, text }) => text !== document.getText()),
    );
    try {
      if (marked.length > 0) await this.written.show(marked, written);
    } finally {
      for (const { document } of written) if (clean.has(document)) await document.save();
    }
    for (const notice of notices) notice();
  }

  /** Each plan is made for the text that the earlier ones left, or two markers would both add the import. */
  private async plan(change: XfailChange, drafts: Map<string, Draft>): Promise<XfailPlan> {
    const { target } = change;
    const file = vscode.Uri.file(target.path);
    let draft = drafts.get(file.fsPath);
    if (!draft) {
      const document = await vscode.workspace.openTextDocument(file);
      draft = { document, version: document.version, text: document.getText() };
      drafts.set(file.fsPath, draft);
    }
    const plan = await this.server.withDraft(file, draft.text, (uri) =>
      change.kind === 'mark'
        ? this.server.request('assertpoint/markXfail', { uri, target, reason: change.reason })
        : this.server.request('assertpoint/removeXfail', { uri, target }),
    );
    const edits = editsOf(plan, change);
    if (edits) draft.text = TextDocument.applyEdits(TextDocument.create('', 'python', 1, draft.text), edits);
    return plan;
  }

  private async tell(change: XfailChange, plan: XfailPlan): Promise<void> {
    const verb = verbs[change.kind];
    if (plan.status === 'unchanged') {
      await showInformation(plan.message);
    } else if (plan.status === 'impossible') {
      await showError(`${verb} left ${change.target.names.join('.')} as it is. ${plan.message}`);
    } else if (plan.status === 'ask' && !change.agreed) {
      if ((await showWarning(plan.question, verb, 'Cancel')) === verb)
        await this.apply([{ ...change, agreed: true }]);
    }
  }
}

function editsOf(plan: XfailPlan, { agreed }: XfailChange) {
  return plan.status === 'ready' || (plan.status === 'ask' && agreed) ? plan.edits : undefined;
}

function nameOf({ names, case: row }: XfailTarget): string {
  return names.join('.') + (row ? `[${row.id}]` : '');
}

/** Gives the lines that are new. */
async function write(drafts: Draft[]): Promise<Written[]> {
  if (drafts.length === 0) return [];
  const edit = new vscode.WorkspaceEdit();
  const changed = drafts.map(({ document, text }) => ({
    document,
    changes: changesBetween(document.getText(), text),
  }));
  for (const { document, changes } of changed) {
    for (const { start, end, text } of changes)
      edit.replace(
        document.uri,
        new vscode.Range(document.positionAt(start), document.positionAt(end)),
        text,
      );
  }
  if (!(await vscode.workspace.applyEdit(edit))) {
    const files = drafts.map(({ document }) => vscode.workspace.asRelativePath(document.uri)).join(', ');
    void showError(
      `The xfail edit could not be made in ${files}. Check that the file is writable, and try again.`,
    );
    return [];
  }
  return changed.map(({ document, changes }) => ({
    document,
    ranges: spansAfter(changes).map(
      ([start, end]) => new vscode.Range(document.positionAt(start), document.positionAt(end)),
    ),
  }));
}
