// Reads what `buildLaunch` needs from VS Code and the Python extension, afresh for each run.
import { homedir } from 'node:os';
import { PVSC_EXTENSION_ID, PythonExtension } from '@vscode/python-extension';
import * as vscode from 'vscode';
import type { Launch } from '../../protocol/launch';
import { messageOf, UserError } from '../../protocol/userError';
import { log } from '../log';
import type { LaunchSources } from './buildLaunch';
import { readProjects, type ProjectEntry } from './projects';
import type { Variables } from './variables';

export class Settings implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly disposables: vscode.Disposable[] = [this.changed];
  private pythonExtension: Promise<PythonExtension | undefined> | undefined;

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

  /** None while the setting is wrong: `launchFor` then says why. */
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
        attributes?.python || setting('assertpoint.python') ? undefined : await this.interpreterOf(folder),
      variables: variablesOf(folder),
    };
    const { buildLaunch } = await import('./buildLaunch');
    return buildLaunch(sources, mode, attributes);
  }

  private async interpreterOf(folder: vscode.WorkspaceFolder | undefined): Promise<string | undefined> {
    if (!vscode.extensions.getExtension(PVSC_EXTENSION_ID)) return undefined;
    const environments = (await (this.pythonExtension ??= this.connect()))?.environments;
    if (!environments) return undefined;
    // The active path can be an environment's folder, or a bare "python" while nothing is chosen.
    const active = environments.getActiveEnvironmentPath(folder);
    if (active.path === 'python') return undefined;
    const resolved = await environments.resolveEnvironment(active).catch(() => undefined);
    return resolved?.executable.uri?.fsPath ?? active.path;
  }

  private async connect(): Promise<PythonExtension | undefined> {
    try {
      const api = await PythonExtension.api();
      this.disposables.push(api.environments.onDidChangeActiveEnvironmentPath(() => this.changed.fire()));
      return api;
    } catch (error) {
      log.warn(`The Python extension did not start, so its interpreter is not used: ${messageOf(error)}`);
      return undefined;
    }
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
  }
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
