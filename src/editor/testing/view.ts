// The test controller, with one tree for each workspace folder.
import * as vscode from 'vscode';
import { UserError } from '../../protocol/userError';
import type { LanguageServer } from '../languageServer';
import { followChanges } from './changes';
import { runContinuously } from './continuous';
import { detailsOf } from './coverage';
import { FolderTests } from './folderTests';
import type { TestNode } from './node';
import { TestRuns, type RunParts } from './runs';
import { nodeOf } from './tree';
import { XfailOffers } from './xfailOffers';

/** An item's menu passes the item; a message's passes it beside the message. */
export type TestArgument = vscode.TestItem | { test?: vscode.TestItem } | undefined;

type ViewParts = Pick<RunParts, 'feed' | 'settings' | 'sessions' | 'xfail'> & { server: LanguageServer };

export class TestingView implements vscode.Disposable {
  readonly controller = vscode.tests.createTestController('assertpoint', 'Assertpoint');
  readonly runProfile: vscode.TestRunProfile;
  readonly debugProfile: vscode.TestRunProfile;
  readonly coverageProfile: vscode.TestRunProfile;
  private readonly folders = new Map<string, FolderTests>();
  private readonly followers = new Map<string, vscode.Disposable>();
  private readonly saved = new vscode.EventEmitter<TestNode>();
  /** Marked stale since the last result: doing so again at each keystroke would walk all results each time. */
  private readonly stale = new Set<TestNode>();
  private readonly offers: XfailOffers;
  private readonly runs: TestRuns;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly parts: ViewParts) {
    const { controller, folders } = this;
    this.offers = new XfailOffers(parts.xfail);
    this.runs = new TestRuns({ ...parts, controller, folders, offers: this.offers });

    const handler = async (request: vscode.TestRunRequest, token: vscode.CancellationToken) => {
      if (request.continuous)
        runContinuously(request, token, this.saved.event, (...each) => this.runs.run(...each));
      else await this.runs.run(request, token);
    };
    this.runProfile = controller.createRunProfile(
      'Run',
      vscode.TestRunProfileKind.Run,
      handler,
      true,
      undefined,
      true,
    );
    this.debugProfile = controller.createRunProfile('Debug', vscode.TestRunProfileKind.Debug, handler, true);
    this.coverageProfile = controller.createRunProfile(
      'Coverage',
      vscode.TestRunProfileKind.Coverage,
      handler,
      true,
    );
    this.coverageProfile.loadDetailedCoverage = (_, file) => Promise.resolve(detailsOf(file));
    controller.refreshHandler = async (token) => {
      await Promise.all([...folders.values()].map((tests) => tests.discoverAll({ asked: true, token })));
    };

    this.subscriptions = vscode.Disposable.from(
      vscode.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        for (const folder of removed) this.removeFolder(folder.uri.toString());
        for (const folder of added) this.addFolder(folder);
      }),
      parts.settings.onDidChange(() => folders.forEach((tests) => void tests.rediscoverIfSettingsChanged())),
      parts.feed.onDidReceive(({ message }) => message.event === 'assertpoint/result' && this.stale.clear()),
    );
    for (const folder of vscode.workspace.workspaceFolders ?? []) this.addFolder(folder);
  }

  debug(argument: TestArgument): Promise<void> {
    return this.runs.run(new vscode.TestRunRequest([testOf(argument).item], undefined, this.debugProfile));
  }

  markXfail(argument: TestArgument): Promise<void> {
    return this.offers.mark(testOf(argument));
  }

  removeXfail(argument: TestArgument): Promise<void> {
    return this.offers.remove([testOf(argument)]);
  }

  private addFolder(folder: vscode.WorkspaceFolder): void {
    if (folder.uri.scheme !== 'file') return;
    const { settings, server } = this.parts;
    const tests = new FolderTests(this.controller, folder, settings, server);
    const follower = followChanges(tests, server, {
      edited: (scope) => {
        if (!this.stale.has(scope)) this.controller.invalidateTestResults(scope.item);
        this.stale.add(scope);
      },
      saved: (scope) => {
        if (tests.tree.root.children.size > 0) this.saved.fire(scope);
      },
    });
    this.folders.set(folder.uri.toString(), tests);
    this.followers.set(folder.uri.toString(), follower);
    void tests.discoverAll();
    setImmediate(() => void tests.showOpenDocuments());
  }

  private removeFolder(key: string): void {
    for (const owners of [this.followers, this.folders]) {
      owners.get(key)?.dispose();
      owners.delete(key);
    }
  }

  dispose(): void {
    for (const key of [...this.folders.keys()]) this.removeFolder(key);
    vscode.Disposable.from(this.subscriptions, this.runs, this.saved, this.controller).dispose();
  }
}

function testOf(argument: TestArgument): TestNode {
  const item = argument && 'id' in argument ? argument : argument?.test;
  const node = item && nodeOf(item);
  if (!node)
    throw new UserError('This test is no longer in the Testing view. Refresh the view and run it again.');
  return node;
}
