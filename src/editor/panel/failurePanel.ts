// Follows the runs, opens and closes the panel, and carries out what its page asks for.
import * as vscode from 'vscode';
import type { CustomRequests, RunEvent } from '../../protocol/dap';
import * as errors from '../../protocol/errors';
import type { RunMode } from '../../protocol/panel';
import { messageOf } from '../../protocol/userError';
import { isProjectFile } from '../debug/saving';
import { showError, showInformation } from '../notify';
import type { ActiveRun, RunFeed } from '../runFeed';
import { EditorDecorations } from './editorDecorations';
import { announceEnd, announcePassing } from './fixNotices';
import { toMarkdown } from './markdown';
import { OperandDocuments } from './operandDocuments';
import { PanelView, type PageRequest } from './panelView';
import { PastDecorations } from './pastDecorations';
import { locate, type SourceLine } from './places';
import { knownPlace, loadRows } from './recordedRows';
import type { Recorded, RunRecord } from './runRecord';
import { RunRecords } from './runRecords';

export interface Repeater {
  repeat(run: ActiveRun, mode: RunMode, testIds?: string[]): Promise<void>;
}

export class FailurePanel implements vscode.Disposable {
  private readonly records = new RunRecords();
  private readonly decorations = new EditorDecorations();
  private readonly pastDecorations = new PastDecorations();
  private readonly operands = new OperandDocuments();
  private readonly view: PanelView;
  private isRepeating = false;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    extension: vscode.Extension<unknown>,
    private readonly feed: RunFeed,
    private readonly repeater: Repeater,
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
      this.decorations,
      this.pastDecorations,
      this.operands,
      feed.onDidStart((run) => {
        this.records.start(run);
        this.view.update();
      }),
      feed.onDidReceive(({ run, message }) => {
        this.receive(run, message);
      }),
      feed.onDidEnd((run) => {
        const record = this.records.of(run);
        record?.end();
        if (record) announceEnd(record.fixes, this.view.isOpen, () => this.confirm(record));
        this.followPauses();
        // Restart begins the next run at once.
        queueMicrotask(() => {
          if (feed.runs.length === 0 && this.current.isGreen && !this.current.fixes.news)
            this.view.closeIfUnasked();
        });
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.uri.scheme !== 'file') return;
        for (const { movedLines } of this.records.all) movedLines.record(document.uri.fsPath, contentChanges);
        if (isProjectFile(document) && contentChanges.length > 0 && this.current.noteEdit())
          this.view.update();
      }),
    );
  }

  private get current(): RunRecord {
    return this.records.current;
  }

  /** The user asked for the panel, so the panel takes the focus. */
  show(): void {
    this.view.reveal({ asked: true });
  }

  showTest(idIn: (run: ActiveRun) => string | undefined): void {
    if (!this.records.turnTo(idIn)) throw errors.noRecentFailure();
    this.view.update();
    this.show();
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

  private receive(run: ActiveRun, message: RunEvent): void {
    const record = this.records.of(run);
    const pausedBefore = record?.pause;
    const passingBefore = record?.fixes.news?.passing;
    if (!record?.apply(message)) return;
    announcePassing(record.fixes, passingBefore);
    if (message.event === 'assertpoint/resolved') {
      const { failureId, action } = message.body;
      const statement = record.find(failureId)?.failure.statement;
      if (statement && (action === 'skip' || action === 'skipAlways'))
        this.decorations.markSkipped(statement);
    }
    if (message.event === 'assertpoint/moment') return this.followPauses();
    if (record.pause === pausedBefore) {
      if (record === this.current) this.view.updateSoon();
      return;
    }
    if (record.pause) {
      this.records.current = record;
      void this.openAtPause(run, record);
    }
    this.followPauses();
  }

  private followPauses(): void {
    const pauses = this.records.followPauses();
    const moment = this.records.all.find((record) => record.moment)?.moment;
    // The failure's values do not apply to a moment in the past.
    this.decorations.showPauses(moment ? [] : pauses.map(({ failure }) => failure));
    this.pastDecorations.show(moment);
    this.view.update();
  }

  private async openAtPause(run: ActiveRun, record: RunRecord): Promise<void> {
    const opens = vscode.workspace.getConfiguration('assertpoint', run.folder).get('panel.open') !== 'never';
    if (!opens && !this.view.isOpen) return;
    // The debugger shows the source in the active column, over the panel, unless the source is open in another column.
    const place = record.shown?.entry.place;
    const source = place && (await this.view.showSource(place, true).catch(() => undefined));
    if (opens) this.view.reveal({ beside: source?.viewColumn, asked: false });
  }

  private afterEdits({ path, line }: SourceLine): SourceLine {
    return { path, line: this.current.movedLines.now(vscode.Uri.file(path).fsPath, line) };
  }

  private async repeat(mode: RunMode, what: 'run' | 'failures' | number): Promise<void> {
    const { current, currentRun } = this.records;
    // A double click asks twice before the new run has begun.
    if (!currentRun || current.state !== 'ended' || this.isRepeating) return;
    const groupId = typeof what === 'number' ? current.get(what)?.entry.groupId : undefined;
    this.isRepeating = true;
    if (what === 'run' && current.fixes.confirmation?.state === 'offered')
      this.records.toConfirm = current.fixes;
    try {
      await this.repeater.repeat(currentRun, mode, what === 'run' ? undefined : current.testsOf(groupId));
    } finally {
      this.isRepeating = false;
    }
  }

  private confirm(record: RunRecord): void {
    if (!this.current.pause) this.records.current = record;
    this.repeat('run', 'run').catch((error: unknown) => showError(messageOf(error)));
  }

  private async open(place: SourceLine): Promise<void> {
    await this.view.showSource(this.afterEdits(place), false).catch(() => {
      void showError(`Cannot open ${place.path}. It was moved or deleted, or is on another machine.`);
    });
  }

  /** Once the pause is over, there is only the source to go to. */
  private async goTo(recorded: Recorded, call?: number, step?: number): Promise<void> {
    const { entry, failure } = recorded;
    const place = call === undefined ? entry.place : knownPlace(recorded, call, step);
    // This also runs before a stop, because the debugger would open the source over the panel.
    if (place) await this.open(place);
    const request: CustomRequests['assertpoint/goTo'] = { failureId: failure.id, call, step };
    if (entry.paused) await this.records.currentRun?.session?.customRequest('assertpoint/goTo', request);
  }

  private async carryOut(request: PageRequest): Promise<void> {
    if (request.type === 'copy') return this.copyAsMarkdown();
    if (request.type === 'repeat') return this.repeat(request.mode, request.what);
    const recorded = this.current.get(request.key);
    if (!recorded) return;
    const { entry, failure } = recorded;
    switch (request.type) {
      case 'show':
        this.current.shown = recorded;
        this.view.update();
        break;
      case 'resolve':
        if (entry.paused)
          await this.feed.resolve(failure.id, request.action, {
            record: request.record,
            atRaise: request.atRaise,
          });
        break;
      case 'rows': {
        const session = this.current.state === 'ended' ? undefined : this.records.currentRun?.session;
        await loadRows(recorded, session, request);
        this.view.update();
        break;
      }
      case 'goTo':
        await this.goTo(recorded, request.call, request.step);
        break;
      case 'open': {
        const place = locate(failure, request.place);
        if (place) await this.open(place);
        break;
      }
      case 'compare':
        if (failure.comparison)
          await this.operands.open(entry.key, failure.comparison, this.view.sourceColumn());
    }
  }
}
