// Keeps the roots of the Testing view in step with the workspace's folders and the projects that they list.
import * as vscode from 'vscode';
import type { LanguageServer } from '../../languageServer';
import type { Settings } from '../../settings/settings';
import type { DiscoveredProjects } from '../tree/discovered';
import { Project } from '../tree/project';
import { followChanges, type ChangeListener } from './changes';
import { ProjectTests } from './projectTests';

interface FolderRoots extends vscode.Disposable {
  /** The paths that the setting lists. A project's other values can change without a new tree. */
  layout: string;
  projects: ProjectTests[];
}

export class Roots implements DiscoveredProjects, vscode.Disposable {
  private readonly byFolder = new Map<string, FolderRoots>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly settings: Settings,
    private readonly server: LanguageServer,
    private readonly listener: ChangeListener,
  ) {
    this.subscriptions = vscode.Disposable.from(
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.update()),
      settings.onDidChange(() => {
        this.update();
        for (const tests of this.all) void tests.rediscoverIfSettingsChanged();
      }),
    );
    this.update();
  }

  get all(): ProjectTests[] {
    return [...this.byFolder.values()].flatMap(({ projects }) => projects);
  }

  of(folder: vscode.WorkspaceFolder): ProjectTests[] {
    return this.byFolder.get(folder.uri.toString())?.projects ?? [];
  }

  private update(): void {
    const gone = new Map(this.byFolder);
    for (const folder of vscode.workspace.workspaceFolders ?? []) {
      if (folder.uri.scheme !== 'file' || !this.settings.listsTests(folder)) continue;
      const key = folder.uri.toString();
      gone.delete(key);
      const listed = this.settings.projectsOf(folder).map(({ root }) => ({ root }));
      const layout = JSON.stringify(listed);
      if (this.byFolder.get(key)?.layout === layout) continue;
      this.byFolder.get(key)?.dispose();
      this.byFolder.set(key, { layout, ...this.open(folder, listed) });
    }
    for (const [key, roots] of gone) {
      roots.dispose();
      this.byFolder.delete(key);
    }
  }

  private open(folder: vscode.WorkspaceFolder, listed: { root: string }[]): Omit<FolderRoots, 'layout'> {
    const { controller, settings, server, listener } = this;
    const projects = (listed.length > 0 ? listed : [{ root: folder.uri.fsPath }]).map(
      ({ root }) => new ProjectTests(controller, new Project(folder, root, listed, settings), server),
    );
    const followers = projects.map((tests) => followChanges(tests, server, listener));
    for (const tests of projects) {
      void tests.discoverAll();
      setImmediate(() => void tests.showOpenDocuments());
    }
    return { projects, dispose: () => void vscode.Disposable.from(...followers, ...projects).dispose() };
  }

  dispose(): void {
    vscode.Disposable.from(this.subscriptions, ...this.byFolder.values()).dispose();
    this.byFolder.clear();
  }
}
