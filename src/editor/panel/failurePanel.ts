// Follows the runs, decides which one the panel shows, and carries out what its page asks for.
import * as vscode from 'vscode';
import type { RunEvent } from '../../protocol/dap';
import { messageOf } from '../../protocol/userError';
import { showError, showInformation } from '../notify';
import type { ActiveRun, RunFeed } from '../runFeed';
import { EditorMarks } from './editorMarks';
import { toMarkdown } from './markdown';
import { OperandDocuments } from './operandDocuments';
import { PanelView, type PageRequest } from './panelView';
import { locate, type SourceLine } from './places';
import { RunRecord } from './runRecord';

export class FailurePanel implements vscode.Disposable {
  private readonly records = new Map<ActiveRun, RunRecord>();
  private current = new RunRecord('none');
  private readonly marks = new EditorMarks();
  private readonly operands = new OperandDocuments();
  private readonly view: PanelView;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    extension: vscode.Extension<unknown>,
    private readonly feed: RunFeed,
  ) {
    this.view = new PanelView(
      extension,
      () => this.current,
      (request) => {
        this.carryOut(request).catch((error: unknown) => showError(messageOf(error)));
      },
    );
    this.subscriptions = vscode.Disposable.from(
      this.view,
      this.marks,
      this.operands,
      feed.onDidStart((run) => {
        this.start(run);
      }),
      feed.onDidReceive(({ run, message }) => {
        this.receive(run, message);
      }),
      feed.onDidEnd((run) => {
        this.records.get(run)?.end();
        this.records.delete(run);
        this.followPauses();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.uri.scheme !== 'file') return;
        for (const { movedLines } of new Set([this.current, ...this.records.values()]))
          movedLines.record(document.uri.fsPath, contentChanges);
      }),
    );
  }

  /** The user asked for it, so this one takes the focus. */
  show(): void {
    this.view.reveal({ preserveFocus: false });
  }

  async copyAsMarkdown(): Promise<void> {
    const { shown } = this.current;
    if (!shown) {
      void showInformation('There is no failure to copy. Run or debug a failing test first.');
      return;
    }
    await vscode.env.clipboard.writeText(toMarkdown(this.current, shown));
    vscode.window.setStatusBarMessage('$(check) Copied the failure as Markdown', 3000);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private start(run: ActiveRun): void {
    const record = new RunRecord(run.session ? 'debugging' : 'running', run.folder?.uri.fsPath);
    this.records.set(run, record);
    if (!this.current.pause) this.current = record;
    this.view.update();
  }

  private receive(run: ActiveRun, message: RunEvent): void {
    const record = this.records.get(run);
    const pausedBefore = record?.pause;
    if (!record?.apply(message)) return;
    if (message.event === 'assertpoint/resolved') {
      const { failureId, action } = message.body;
      const statement = record.find(failureId)?.failure.statement;
      if (statement && (action === 'skip' || action === 'skipAlways')) this.marks.markSkipped(statement);
    }
    if (record.pause === pausedBefore) {
      if (record === this.current) this.view.updateSoon();
      return;
    }
    if (record.pause) {
      this.current = record;
      void this.openAtPause(run, record);
    }
    this.followPauses();
  }

  /** A run that waits for the user comes before one that does not. */
  private followPauses(): void {
    const paused = [...this.records.values()].filter((record) => record.pause);
    if (!paused.includes(this.current)) this.current = paused[0] ?? this.current;
    this.marks.showPauses(paused.flatMap((record) => record.pause?.failure ?? []));
    this.view.update();
  }

  private async openAtPause(run: ActiveRun, record: RunRecord): Promise<void> {
    const opens = vscode.workspace.getConfiguration('assertpoint', run.folder).get('panel.open') !== 'never';
    if (!opens && !this.view.isOpen) return;
    // The debugger shows the source in the active column, over the panel, unless it is open in another.
    const place = record.shown?.entry.place;
    const source = place && (await this.view.showSource(place, true).catch(() => undefined));
    if (opens) this.view.reveal({ beside: source?.viewColumn, preserveFocus: true });
  }

  private afterEdits({ path, line }: SourceLine): SourceLine {
    return { path, line: this.current.movedLines.now(vscode.Uri.file(path).fsPath, line) };
  }

  private async carryOut(request: PageRequest): Promise<void> {
    if (request.type === 'copy') return this.copyAsMarkdown();
    const recorded = this.current.get(request.key);
    if (!recorded) return;
    const { entry, failure } = recorded;
    switch (request.type) {
      case 'show':
        this.current.shown = recorded;
        this.view.update();
        break;
      case 'resolve':
        if (entry.paused) await this.feed.resolve(failure.id, request.action);
        break;
      case 'open': {
        const place = locate(failure, request.place);
        if (!place) break;
        await this.view.showSource(this.afterEdits(place), false).catch(() => {
          void showError(`Cannot open ${place.path}. It was moved or deleted, or is on another machine.`);
        });
        break;
      }
      case 'compare':
        if (failure.comparison)
          await this.operands.open(entry.key, failure.comparison, this.view.sourceColumn());
    }
  }
}
