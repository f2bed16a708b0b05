// Starts the runs of the Testing view, and shows those that were started elsewhere in it too.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Launch } from '../../../protocol/launch';
import { messageOf } from '../../../protocol/userError';
import type { DebugSessions } from '../../debug/sessions';
import { showProblem } from '../../notify';
import type { ActiveRun, RunFeed } from '../../runFeed';
import { innermost } from '../../settings/projects';
import type { WindowSpares } from '../../spares';
import type { XfailEditor } from '../../xfail/editor';
import type { DiscoveredProject, DiscoveredProjects } from '../tree/discovered';
import { lineage, type TestNode } from '../tree/node';
import { inSlices } from '../tree/slices';
import { nodeOf } from '../tree/tree';
import { plainMessage } from './messages';
import { Reporter } from './reporter';
import { needsFreshIds, outermost, select } from './selection';
import type { XfailOffers } from './xfailOffers';

export interface RunParts {
  controller: vscode.TestController;
  roots: DiscoveredProjects;
  feed: RunFeed;
  sessions: DebugSessions;
  spare: WindowSpares;
  xfail: XfailEditor;
  offers: XfailOffers;
}

export class TestRuns implements vscode.Disposable {
  private readonly reporters = new WeakMap<ActiveRun, Reporter>();
  private readonly requests = new WeakMap<Reporter, vscode.TestRunRequest>();
  private readonly adopted = new WeakMap<ActiveRun, vscode.TestRun>();
  private readonly confirming = new WeakMap<ActiveRun, vscode.TestRun>();
  private readonly stops = new Set<() => Promise<void>>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly parts: RunParts) {
    const { feed, offers } = parts;
    this.subscriptions = vscode.Disposable.from(
      feed.onDidReceive(({ run, message }) => {
        if (message.event === 'assertpoint/environment' && message.body.framework !== 'program')
          this.adopt(run);
        if (message.event === 'assertpoint/confirmation' && message.body.state === 'started')
          this.confirm(run);
        this.reporters.get(run)?.receive(message);
      }),
      feed.onDidEnd(async (run) => {
        await this.reporters.get(run)?.flush();
        this.adopted.get(run)?.end();
        this.confirming.get(run)?.end();
        await offers.publish();
      }),
    );
  }

  /** The items that a run reported on, and its request unless it came from F5, launch.json or Restart. */
  originOf(run: ActiveRun): { nodes?: ReadonlyMap<string, TestNode>; request?: vscode.TestRunRequest } {
    const reporter = this.reporters.get(run);
    return { nodes: reporter?.nodes, request: reporter && this.requests.get(reporter) };
  }

  /** Runs one project after the other. Stop ends the whole run, and so does `token`. */
  async run(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<void> {
    const testRun = this.parts.controller.createTestRun(request);
    const cancelled = new vscode.CancellationTokenSource();
    const tokens = token ? [token, testRun.token] : [testRun.token];
    const listeners = tokens.map((each) => each.onCancellationRequested(() => cancelled.cancel()));
    try {
      for (const tests of this.parts.roots.all) {
        if (!cancelled.token.isCancellationRequested)
          await this.runProject(tests, request, testRun, cancelled.token);
      }
    } finally {
      vscode.Disposable.from(cancelled, ...listeners).dispose();
      testRun.end();
    }
  }

  private async runProject(
    tests: DiscoveredProject,
    request: vscode.TestRunRequest,
    testRun: vscode.TestRun,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const { tree, project } = tests;
    const { folder } = project;
    const ours = (items: readonly vscode.TestItem[]) =>
      items.flatMap((item) => nodeOf(item) ?? []).filter((node) => lineage(node)[0] === tree.root);
    const everything =
      tree.root.children.size > 0 || tests.hasProblem || tree.root.item.busy ? [tree.root] : [];
    const included = outermost(request.include ? ours(request.include) : everything);
    const files = included.filter(needsFreshIds).flatMap((node) => tree.find(node.path) ?? []);
    // After Restart, the markers of the run before are still being written.
    await this.parts.xfail.pendingEdits;
    await tests.awaitDiscovery([...new Set(files)]);
    const selection = select(included, ours(request.exclude ?? []));
    if (!selection) return;

    const reporter = new Reporter(tree, testRun, this.parts.offers);
    this.requests.set(reporter, request);
    const debugging = request.profile?.kind === vscode.TestRunProfileKind.Debug;
    try {
      const coverage = request.profile?.kind === vscode.TestRunProfileKind.Coverage;
      const attributes = { tests: selection.tests, exclude: selection.exclude, coverage };
      const launch = await project.launch(debugging ? 'debug' : 'run', attributes);
      if (token.isCancellationRequested) return;
      reporter.expect(included, selection.expected);
      if (debugging) await this.debug(folder, nameOf(included), launch, reporter, testRun, token);
      else await this.runPlainly(folder, launch, reporter, token);
    } catch (error) {
      showProblem(messageOf(error));
      reporter.receive({ event: 'assertpoint/problem', body: { message: messageOf(error) } });
    }
    await reporter.flush();
    if (reporter.problems.length === 0 || reporter.hasResults) return;
    await inSlices(included, ({ item }) =>
      testRun.errored(item, plainMessage(reporter.problems.join('\n'), item)),
    );
  }

  private async runPlainly(
    folder: vscode.WorkspaceFolder,
    launch: Launch,
    reporter: Reporter,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const { startRun } = await import('../../../runner/run');
    const { feed, spare } = this.parts;
    const spares = (await spare.open()).keeper;
    const run: ActiveRun = { folder, session: undefined };
    this.reporters.set(run, reporter);
    feed.start(run);
    const running = startRun({ ...launch, noDebug: true }, (message) => feed.receive(run, message), {
      spares,
    });
    const stop = () => running.stop();
    const cancellation = token.onCancellationRequested(stop);
    this.stops.add(stop);
    await running.finished;
    this.stops.delete(stop);
    cancellation.dispose();
    feed.end(run);
  }

  private async debug(
    folder: vscode.WorkspaceFolder,
    name: string,
    launch: Launch,
    reporter: Reporter,
    testRun: vscode.TestRun,
    token: vscode.CancellationToken,
  ): Promise<void> {
    await this.parts.sessions.debug(folder, name, launch, testRun, (run) => {
      this.reporters.set(run, reporter);
      this.parts.sessions.stopOn(token, run);
    });
  }

  /** A session from F5 or launch.json. */
  private adopt(run: ActiveRun): void {
    if (!run.folder || !run.session || this.reporters.has(run)) return;
    const { cwd = '.' } = run.session.configuration as Partial<Launch>;
    const roots = this.parts.roots.of(run.folder).map(({ tree }) => ({ tree, root: tree.root.path }));
    const unlisted = roots.find(({ tree }) => !tree.project.isListed);
    const tree = (unlisted ?? innermost(roots, path.resolve(run.folder.uri.fsPath, cwd)))?.tree;
    if (!tree) return;
    const keepFocus = new vscode.TestRunRequest(undefined, undefined, undefined, false, true);
    const testRun = this.parts.controller.createTestRun(keepFocus, run.session.name);
    this.parts.sessions.stopOn(testRun.token, run);
    this.adopted.set(run, testRun);
    this.reporters.set(run, new Reporter(tree, testRun, this.parts.offers));
  }

  /** Within one TestRun, VS Code never lets a test that has failed turn green. */
  private confirm(run: ActiveRun): void {
    const reporter = this.reporters.get(run);
    if (!reporter) return;
    const { include, exclude, profile } = this.requests.get(reporter) ?? {};
    const keepFocus = new vscode.TestRunRequest(include, exclude, profile, false, true);
    const testRun = this.parts.controller.createTestRun(keepFocus, 'Confirming your edits');
    this.parts.sessions.stopOn(testRun.token, run);
    this.confirming.set(run, testRun);
    reporter.moveTo(testRun);
  }

  dispose(): void {
    this.subscriptions.dispose();
    for (const stop of this.stops) void stop();
  }
}

function nameOf([first, ...others]: TestNode[]): string {
  return first && others.length === 0 ? `Debug ${first.item.label}` : 'Debug tests';
}
