// Turns debug sessions into runs of the feed, and keeps their options in step with the settings.
import * as vscode from 'vscode';
import type { RunEvent } from '../../protocol/dap';
import type { Launch } from '../../protocol/launch';
import { debugType } from '../../protocol/names';
import type { RunMode } from '../../protocol/panel';
import { messageOf } from '../../protocol/userError';
import type { LanguageServer } from '../languageServer';
import { showProblem } from '../notify';
import type { ActiveRun, RunFeed } from '../runFeed';
import type { Settings } from '../settings/settings';
import type { WindowSpares } from '../spares';
import { DebugConfigurations, type EditorAttributes } from './configurations';
import { offerRecording } from './recordingOffer';
import { Saving } from './saving';

/** A response has a `command`, and an event has an `event`. */
interface AdapterMessage {
  command?: string;
  success?: boolean;
  event?: string;
  body?: { category?: string };
}

const outputCategories: unknown[] = ['stdout', 'stderr', 'console'];

export class DebugSessions implements vscode.Disposable {
  private readonly configurations: DebugConfigurations;
  /** Called with the run of a launch that the Testing view asked for, before the feed announces it. */
  private readonly startListeners = new Map<string | undefined, (run: ActiveRun) => void>();
  private readonly sentOptions = new WeakMap<ActiveRun, string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly feed: RunFeed,
    private readonly settings: Settings,
    server: LanguageServer,
    spare: WindowSpares,
  ) {
    this.configurations = new DebugConfigurations(settings, server, spare);
    this.subscriptions = vscode.Disposable.from(
      vscode.debug.registerDebugConfigurationProvider(debugType, this.configurations),
      vscode.debug.registerDebugAdapterTrackerFactory(debugType, {
        createDebugAdapterTracker: (session) => this.track(session),
      }),
      vscode.debug.onDidTerminateDebugSession(({ id }) => {
        for (const run of feed.runs) if (run.session?.id === id) feed.end(run);
      }),
      settings.onDidChange(() => feed.runs.forEach((run) => void this.configure(run))),
    );
  }

  /** Debugs `launch` in a session that is linked to `testRun`, and resolves when that session has ended. */
  async debug(
    folder: vscode.WorkspaceFolder,
    name: string,
    launch: Launch,
    testRun: vscode.TestRun,
    onStart: (run: ActiveRun) => void,
  ): Promise<void> {
    const configuration = this.configurations.prepare(name, launch);
    let started: ActiveRun | undefined;
    let listener: vscode.Disposable | undefined;
    const ended = new Promise<void>((resolve) => {
      listener = this.feed.onDidEnd((run) => run === started && resolve());
    });
    this.startListeners.set(configuration.__launchKey, (run) => onStart((started = run)));
    try {
      const launched = await vscode.debug.startDebugging(folder, configuration, { testRun });
      if (started && !launched) this.feed.end(started);
      if (started) await ended;
    } finally {
      this.startListeners.delete(configuration.__launchKey);
      listener?.dispose();
    }
  }

  /** Starts the session of `run` anew, with these tests if there are any. */
  async repeat({ folder, session }: ActiveRun, mode: RunMode, tests?: string[]): Promise<void> {
    if (!session) return;
    const { __launchKey, __sessionId, ...earlier } = session.configuration;
    const noDebug = mode === 'run';
    const launch = { ...(earlier as unknown as Launch), ...(tests && { tests }), noDebug };
    await vscode.debug.startDebugging(folder, this.configurations.prepare(session.name, launch), { noDebug });
  }

  /**
   * Asks the adapter itself: for a session that is linked to a TestRun, `stopDebugging` only cancels that
   * run and waits for it.
   */
  stopOn(token: vscode.CancellationToken, run: ActiveRun): void {
    // The request fails when the adapter has already ended, or has not started yet.
    const stop = () => void run.session?.customRequest('terminate').then(undefined, () => undefined);
    const listeners = vscode.Disposable.from(
      token.onCancellationRequested(stop),
      this.feed.onDidReceive((received) => {
        const begins = received.run === run && received.message.event === 'assertpoint/environment';
        if (begins && token.isCancellationRequested) stop();
      }),
      this.feed.onDidEnd((ended) => ended === run && void listeners.dispose()),
    );
  }

  /** A session has one run, and a new run after each Restart. */
  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    const { workspaceFolder, __launchKey } = session.configuration as Partial<Launch> & EditorAttributes;
    const folder = workspaceFolder
      ? vscode.workspace.getWorkspaceFolder(vscode.Uri.file(workspaceFolder))
      : undefined;
    let run: ActiveRun = { folder: folder ?? session.workspaceFolder, session };
    this.startListeners.get(__launchKey)?.(run);
    this.feed.start(run);
    const saving = new Saving(session);
    return {
      onDidSendMessage: ({ command, success, event, body }: AdapterMessage) => {
        if (success === false && (command === 'stepBack' || command === 'reverseContinue'))
          void offerRecording(this.feed);
        if (command === 'restart') {
          this.feed.end(run);
          this.feed.start((run = { ...run }));
        }
        if (event === 'terminated') this.feed.end(run);
        else if (event === 'assertpoint/save') void saving.save();
        else if (
          event?.startsWith('assertpoint/') ||
          (event === 'output' && outputCategories.includes(body?.category))
        ) {
          this.feed.receive(run, { event, body } as RunEvent);
        }
        // A restarted session still carries the settings of its first start.
        if (event === 'assertpoint/environment') void this.configure(run);
      },
      onWillStopSession: () => saving.dispose(),
      onExit: () => this.feed.end(run),
    };
  }

  private async configure(run: ActiveRun): Promise<void> {
    if (!run.session) return;
    const configuration = run.session.configuration as vscode.DebugConfiguration & EditorAttributes;
    // Discovery reads the same settings, and tells the user about a wrong setting.
    const launch = await this.settings
      .launchFor(run.folder, 'run', configuration.__ownOptions)
      .catch(() => undefined);
    if (!launch) return;
    const { liveOptionsSchema } = await import('../../protocol/launch');
    const options = liveOptionsSchema.parse(launch);
    const sent = this.sentOptions.get(run) ?? JSON.stringify(liveOptionsSchema.parse(configuration));
    if (JSON.stringify(options) === sent || !this.feed.runs.includes(run)) return;
    this.sentOptions.set(run, JSON.stringify(options));
    try {
      await run.session.customRequest('assertpoint/configure', options);
    } catch (error) {
      if (this.feed.runs.includes(run))
        showProblem(`The debug session keeps its earlier settings. ${messageOf(error)}`);
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
