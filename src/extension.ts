import type * as vscode from 'vscode';
import { AssertBreakpoints } from './editor/assertions/breakpoints';
import { AssertionMenus } from './editor/assertions/menus';
import { registerCommands } from './editor/commands';
import { trackPauseContext } from './editor/debug/pauseContext';
import { showPauseOnStatus } from './editor/debug/pauseOnStatus';
import { DebugSessions } from './editor/debug/sessions';
import { revealVariablesAtPauses } from './editor/debug/variablesView';
import { warnOfTwoRunners } from './editor/firstRun/twoRunners';
import { tickWalkthroughSteps } from './editor/firstRun/walkthrough';
import { LanguageServer } from './editor/languageServer';
import { log } from './editor/log';
import { FailurePanel } from './editor/panel/failurePanel';
import { RunFeed } from './editor/runFeed';
import { logRuns } from './editor/runLog';
import { showRunProgress } from './editor/runProgress';
import { Settings } from './editor/settings/settings';
import { WindowSpares } from './editor/spares';
import { TestingView } from './editor/testing/view';
import { writeMarksWhenRunsEnd } from './editor/xfail/dueMarks';
import { XfailEditor } from './editor/xfail/editor';

/** What other extensions can use. VS Code itself gives them no way to list, start or follow tests. */
export interface AssertpointApi {
  testing: Pick<TestingView, 'controller' | 'runProfile' | 'debugProfile' | 'coverageProfile'>;
  runs: Pick<RunFeed, 'onDidStart' | 'onDidReceive' | 'onDidEnd'>;
}

export function activate(context: vscode.ExtensionContext): AssertpointApi {
  const feed = new RunFeed();
  const settings = new Settings();
  const server = new LanguageServer(context.asAbsolutePath('dist/server.js'));
  const xfail = new XfailEditor(server);
  const spare = new WindowSpares(settings);
  const sessions = new DebugSessions(feed, settings, server, spare);
  const testing = new TestingView({ feed, settings, sessions, server, xfail, spare });
  const panel = new FailurePanel(context.extension, feed, testing.reruns);

  context.subscriptions.push(
    registerCommands({
      feed,
      panel,
      testing,
      settings,
      breakpoints: new AssertBreakpoints(server, settings),
      home: context.extensionUri,
    }),
    trackPauseContext(feed),
    revealVariablesAtPauses(feed),
    showPauseOnStatus(settings),
    tickWalkthroughSteps(feed),
    writeMarksWhenRunsEnd(feed, xfail, context.workspaceState),
    logRuns(feed),
    showRunProgress(feed),
    warnOfTwoRunners(),
    new AssertionMenus(server),
    panel,
    testing,
    sessions,
    spare,
    xfail,
    server,
    settings,
    feed,
    log,
  );
  return { testing, runs: feed };
}
