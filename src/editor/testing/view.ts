// The test controller, with one tree for each project.
import * as vscode from 'vscode';
import * as errors from '../../protocol/errors';
import type { LanguageServer } from '../languageServer';
import type { ActiveRun } from '../runFeed';
import type { Settings } from '../settings/settings';
import { Roots } from './discovery/roots';
import { runContinuously } from './running/continuous';
import { detailsOf } from './running/coverage';
import { Reruns } from './running/reruns';
import { TestRuns, type RunParts } from './running/runs';
import { XfailOffers } from './running/xfailOffers';
import type { TestNode } from './tree/node';
import { nodeOf } from './tree/tree';

/** An item's menu passes the item. A message's menu passes the item together with the message. */
export type TestArgument = vscode.TestItem | { test?: vscode.TestItem } | undefined;

type ViewParts = Pick<RunParts, 'feed' | 'sessions' | 'spare' | 'xfail'> & {
  settings: Settings;
  server: LanguageServer;
};

export class TestingView implements vscode.Disposable {
  readonly controller = vscode.tests.createTestController('assertpoint', 'Assertpoint');
  readonly runProfile: vscode.TestRunProfile;
  readonly debugProfile: vscode.TestRunProfile;
  readonly coverageProfile: vscode.TestRunProfile;
  readonly reruns: Reruns;
  private readonly roots: Roots;
  private readonly saved = new vscode.EventEmitter<TestNode>();
  /**
   * The nodes marked stale since the last result. Marking them again at each keystroke would walk all results
   * each time.
   */
  private readonly stale = new Set<TestNode>();
  private readonly offers: XfailOffers;
  private readonly runs: TestRuns;
  private readonly subscriptions: vscode.Disposable;

  constructor(parts: ViewParts) {
    const { controller } = this;
    const roots = (this.roots = new Roots(controller, parts.settings, parts.server, {
      edited: (scope) => {
        if (!this.stale.has(scope)) controller.invalidateTestResults(scope.item);
        this.stale.add(scope);
      },
      saved: (scope) => {
        if (scope.parent || scope.children.size > 0) this.saved.fire(scope);
      },
    }));
    this.offers = new XfailOffers(parts.xfail);
    this.runs = new TestRuns({ ...parts, controller, roots, offers: this.offers });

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
    this.reruns = new Reruns(this.runs, parts.sessions, { run: this.runProfile, debug: this.debugProfile });
    this.coverageProfile.loadDetailedCoverage = (_, file) => Promise.resolve(detailsOf(file));
    controller.resolveHandler = async (item) => {
      const file = item && nodeOf(item);
      if (file) await Promise.all(roots.all.map(({ tree }) => tree.backlog.reveal(file)));
    };
    controller.refreshHandler = async (token) => {
      await Promise.all(roots.all.map((tests) => tests.discoverAll({ asked: true, token })));
    };

    this.subscriptions = parts.feed.onDidReceive(({ message }) => {
      if (message.event === 'assertpoint/result') this.stale.clear();
    });
  }

  debug(argument: TestArgument): Promise<void> {
    return this.reruns.start('debug', [testOf(argument).item]);
  }

  /** The id that a run had for this test, if it ran it. */
  idIn(run: ActiveRun, argument: TestArgument): string | undefined {
    const node = testOf(argument);
    const test = node.kind === 'subtest' ? node.parent : node;
    return [...(this.runs.originOf(run).nodes ?? [])].find(([, each]) => each === test)?.[0];
  }

  markXfail(argument: TestArgument): Promise<void> {
    return this.offers.mark(testOf(argument));
  }

  removeXfail(argument: TestArgument): Promise<void> {
    return this.offers.remove([testOf(argument)]);
  }

  dispose(): void {
    vscode.Disposable.from(this.roots, this.subscriptions, this.runs, this.saved, this.controller).dispose();
  }
}

function testOf(argument: TestArgument): TestNode {
  const item = argument && 'id' in argument ? argument : argument?.test;
  const node = item && nodeOf(item);
  if (!node) throw errors.testNotInView();
  return node;
}
