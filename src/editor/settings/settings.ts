// Reads what `buildLaunch` needs from VS Code and the Python extension, afresh for each run.
import { homedir } from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Launch } from '../../protocol/launch';
import { UserError } from '../../protocol/userError';
import { isWithin } from '../containment';
import type { LaunchSources } from './buildLaunch';
import { readProjects, type ProjectEntry } from './projects';
import { SelectedInterpreter } from './selectedInterpreter';
import type { Variables } from './variables';

export class Settings implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly selected = new SelectedInterpreter(() => this.changed.fire());
  private readonly disposables: vscode.Disposable[] = [this.changed, this.selected];

  /** Something that goes into a Launch may have changed, for any folder. */
  readonly onDidChange = this.changed.event;

  constructor() {
    this.disposables.push(
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (['assertpoint', 'python'].some((section) => event.affectsConfiguration(section)))
          this.changed.fire();
      }),
      vscode.extensions.onDidChange(() => this.changed.fire()),
    );
  }

  listsTests(folder: vscode.WorkspaceFolder): boolean {
    return settingsOf(folder)('assertpoint.listTests') !== false;
  }

  /** Returns no projects while the setting is wrong. `launchFor` then says why. */
  projectsOf(folder: vscode.WorkspaceFolder): ProjectEntry[] {
    try {
      return readProjects(settingsOf(folder)('assertpoint.projects'), variablesOf(folder));
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  }

  /** Rejects with a UserError that names a wrong value. */
  async launchFor(
    folder: vscode.WorkspaceFolder | undefined,
    mode: 'run' | 'debug',
    attributes?: Record<string, unknown>,
  ): Promise<Launch> {
    const setting = settingsOf(folder);
    const sources = {
      setting,
      configurations: vscode.workspace.getConfiguration('launch', folder).get('configurations'),
      interpreter:
        attributes?.python || setting('assertpoint.python')
          ? undefined
          : await this.selected.of(scopeOf(folder, attributes?.cwd)),
      variables: variablesOf(folder),
    };
    const { buildLaunch } = await import('./buildLaunch');
    return buildLaunch(sources, mode, attributes);
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
  }
}

/** A `cwd` inside the folder may be a project with an interpreter of its own. */
function scopeOf(folder: vscode.WorkspaceFolder | undefined, cwd: unknown): vscode.Uri | undefined {
  if (!folder || typeof cwd !== 'string') return folder?.uri;
  const project = path.resolve(folder.uri.fsPath, cwd);
  return isWithin(folder.uri.fsPath, project) ? vscode.Uri.file(project) : folder.uri;
}

function settingsOf(folder: vscode.WorkspaceFolder | undefined): LaunchSources['setting'] {
  const configuration = vscode.workspace.getConfiguration(undefined, folder);
  return (name) => {
    const levels = configuration.inspect(name);
    const given = levels?.workspaceFolderValue ?? levels?.workspaceValue ?? levels?.globalValue;
    // `get` merges an object across the levels. It returns a proxy, hence the copy.
    return given === undefined
      ? undefined
      : (JSON.parse(JSON.stringify(configuration.get(name) ?? null)) as unknown);
  };
}

function variablesOf(folder: vscode.WorkspaceFolder | undefined): Variables {
  const folders = vscode.workspace.workspaceFolders ?? [];
  return {
    workspaceFolder: folder?.uri.fsPath,
    folders: new Map(folders.map(({ name, uri }) => [name, uri.fsPath])),
    userHome: homedir(),
    env: process.env,
  };
}
