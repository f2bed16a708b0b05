// Decides when, and how much of, a project is discovered.
import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import type { Launch } from '../../../protocol/launch';
import { InterpreterError, lacksRunner, messageOf } from '../../../protocol/userError';
import type { LanguageServer } from '../../languageServer';
import { log } from '../../log';
import { showProblem } from '../../notify';
import { asLabel } from '../../plainText';
import { isPythonFile } from '../../pythonFiles';
import type { DiscoveredProject } from '../tree/discovered';
import { isTestFileName } from '../tree/fileKinds';
import type { TestNode } from '../tree/node';
import type { Project } from '../tree/project';
import { TestTree } from '../tree/tree';
import { collect } from './collect';
import { PackageWatcher } from './packages';
import { showSourceTests } from './sourceTests';
import { sweepAway } from './sweep';

const quietMs = 300;

export class ProjectTests implements DiscoveredProject, vscode.Disposable {
  readonly tree: TestTree;
  private readonly lifetime = new AbortController();
  private readonly packages: PackageWatcher;
  private whole: AbortController | undefined;
  /** The whole project has been collected, so a saved file holds no test that the tree lacks. */
  private complete = false;
  private wholeIsDue = false;
  private readonly dueFiles = new Set<TestNode>();
  private readonly collecting = new Map<TestNode, Promise<void>>();
  private timer: NodeJS.Timeout | undefined;
  /** The settings that the tree reflects, or what is wrong with them. */
  private basis: string | undefined;
  private problem: string | undefined;

  constructor(
    controller: vscode.TestController,
    readonly project: Project,
    private readonly server: LanguageServer,
  ) {
    this.tree = new TestTree(controller, project);
    this.tree.showRootIfNeeded();
    this.packages = new PackageWatcher(() => this.schedule());
  }

  get hasProblem(): boolean {
    return this.problem !== undefined;
  }

  /** Replaces a discovery of the whole project that is under way. */
  async discoverAll(options: { asked?: boolean; token?: vscode.CancellationToken } = {}): Promise<void> {
    this.whole?.abort();
    const whole = (this.whole = new AbortController());
    const cancellation = options.token?.onCancellationRequested(() => whole.abort());
    this.wholeIsDue = false;
    this.complete = false;
    if (options.asked) this.problem = undefined;
    this.tree.root.item.busy = true;
    try {
      if (!(await this.contains('**/*.py'))) {
        // Its path may be wrong.
        if (this.project.isListed) await this.currentLaunch();
        this.problem = undefined;
        return await sweepAway(this.tree, this.tree.root);
      }
      const launch = await this.currentLaunch();
      const { environmentsOf } = await import('../../../runner/managers/locate');
      if (whole.signal.aborted) return;
      const environments = environmentsOf([this.project.root, this.project.folder.uri.fsPath], process.env);
      this.packages.renew([...environments].map(({ python }) => python));
      await collect(this.tree, launch, whole.signal);
      if (whole.signal.aborted) return;
      this.complete = true;
      void this.tree.backlog.fill(whole.signal);
      this.problem = undefined;
    } catch (error) {
      if (!whole.signal.aborted) await this.report(error, options.asked);
    } finally {
      cancellation?.dispose();
      if (this.whole === whole && !this.lifetime.signal.aborted) {
        this.tree.root.item.busy = false;
        this.tree.showRootIfNeeded();
        await this.showOpenDocuments();
      }
    }
  }

  /** Discovers the files, or else the whole project, once changes have stopped coming. */
  schedule(files?: TestNode[]): void {
    if (files) for (const file of files) this.dueFiles.add(file);
    else this.wholeIsDue = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (!this.wholeIsDue) return void this.discoverFiles([...this.dueFiles]);
      this.dueFiles.clear();
      void this.discoverAll();
    }, quietMs);
  }

  async awaitDiscovery(files: TestNode[]): Promise<void> {
    const stale = (file: TestNode) =>
      this.dueFiles.has(file) || (!this.complete && !this.collecting.has(file));
    void this.discoverFiles(files.filter(stale));
    // A later discovery of a file replaces the discovery that was awaited.
    for (const file of files) while (this.collecting.has(file)) await this.collecting.get(file);
    for (const file of files) await this.tree.backlog.reveal(file);
  }

  async rediscoverIfSettingsChanged(): Promise<void> {
    const before = this.basis;
    if (before === undefined) return;
    await this.currentLaunch().catch(() => undefined);
    if (this.basis !== before) this.schedule();
  }

  async showDocument(document: vscode.TextDocument): Promise<void> {
    const { uri } = document;
    if (!isPythonFile(document) || !this.project.owns(uri)) return;
    const named = isTestFileName(uri.fsPath) && !this.project.isGenerated(uri);
    if (!named && !this.tree.find(uri.fsPath)) return;
    try {
      const tests = await this.server.request('assertpoint/tests', { uri: uri.toString() });
      const file = this.tree.find(uri.fsPath);
      if (file) await this.tree.backlog.reveal(file);
      // A document outlives its file.
      if (this.lifetime.signal.aborted || !existsSync(uri.fsPath)) return;
      const unread = file && (this.dueFiles.has(file) || this.collecting.has(file) || !!file.item.error);
      showSourceTests(
        this.tree,
        uri,
        tests,
        document.isDirty || !this.complete || this.wholeIsDue || !!unread,
      );
    } catch (error) {
      log.warn(`The tests in ${uri.fsPath} could not be read from its source: ${messageOf(error)}`);
    }
  }

  async showOpenDocuments(): Promise<void> {
    await Promise.all(vscode.workspace.textDocuments.map((document) => this.showDocument(document)));
  }

  private async discoverFiles(files: TestNode[]): Promise<void> {
    for (const file of files) this.dueFiles.delete(file);
    const present = files.filter((file) => this.tree.find(file.path) === file);
    if (present.length === 0) return;
    const done: Promise<void> = this.currentLaunch()
      .then((launch) => collect(this.tree, launch, this.lifetime.signal, present))
      // A discovery of the whole project either gets past the cause or reports it in the right place.
      .catch((error: unknown) => {
        log.warn(messageOf(error));
        if (this.complete && !this.lifetime.signal.aborted) this.schedule();
      })
      .finally(() => {
        for (const file of present) if (this.collecting.get(file) === done) this.collecting.delete(file);
      });
    for (const file of present) this.collecting.set(file, done);
    await done;
    await this.showOpenDocuments();
  }

  private async currentLaunch(): Promise<Launch> {
    try {
      const launch = await this.project.launch('run');
      const { python, framework, args, cwd, env, envFile } = launch;
      this.basis = JSON.stringify([python, framework, args, cwd, env, envFile]);
      return launch;
    } catch (error) {
      this.basis = messageOf(error);
      throw error;
    }
  }

  /**
   * Reports each problem once. Unless the user asked, it reports only where there seem to be tests, since
   * most scripts have none.
   */
  private async report(error: unknown, asked = false): Promise<void> {
    const problem = messageOf(error);
    const isNew = problem !== this.problem;
    this.problem = problem;
    const { item, children } = this.tree.root;
    const isAlone = !this.project.isListed && vscode.workspace.workspaceFolders?.length === 1;
    // A row would replace the view's welcome text, which has the buttons that help.
    const isWelcomed =
      (error instanceof InterpreterError || lacksRunner(problem)) && isAlone && children.size === 0;
    item.error = isWelcomed ? undefined : asLabel(problem.replace(/\s*\n\s*/g, ' '));
    if (isNew && (asked || this.project.isListed || (await this.contains('**/{test*,*_test}.py'))))
      showProblem(problem);
    else log.error(problem);
  }

  private async contains(glob: string): Promise<boolean> {
    const pattern = new vscode.RelativePattern(this.project.uri, glob);
    return (
      (await vscode.workspace.findFiles(pattern, '**/{node_modules,site-packages,.git}/**', 1)).length > 0
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.whole?.abort();
    this.lifetime.abort();
    this.packages.dispose();
    this.tree.dispose();
  }
}
