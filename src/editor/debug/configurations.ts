// Completes a debug configuration: F5 without a launch.json, the settings, and launches of the Testing view.
import { randomUUID } from 'node:crypto';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { debugType } from '../../protocol/names';
import type { Launch } from '../../protocol/launch';
import { messageOf } from '../../protocol/userError';
import type { LanguageServer } from '../languageServer';
import { showError, showProblem } from '../notify';
import type { Settings } from '../settings/settings';
import type { WindowSpares } from '../spares';
import { isTestFileName } from '../testing/tree/fileKinds';
import { isPythonFile } from '../pythonFiles';

/** What the editor keeps in a configuration, beside the Launch. */
export interface EditorAttributes {
  /** Names a launch that the Testing view built. */
  __launchKey?: string;
  /** The live options that the configuration gave itself, which later changes of settings must not replace. */
  __ownOptions?: Record<string, unknown>;
}

type Configuration = vscode.DebugConfiguration & EditorAttributes;

export class DebugConfigurations implements vscode.DebugConfigurationProvider {
  private readonly prepared = new Map<string, Launch>();

  constructor(
    private readonly settings: Settings,
    private readonly server: LanguageServer,
    private readonly spare: WindowSpares,
  ) {}

  /**
   * A configuration that stands for `launch`, once. The launch joins it after VS Code has substituted
   * variables, because a test's id may contain `${…}`.
   */
  prepare(name: string, launch: Launch): Configuration {
    const key = randomUUID();
    this.prepared.set(key, launch);
    return { type: debugType, request: 'launch', name, __launchKey: key };
  }

  resolveDebugConfiguration(_: unknown, configuration: Configuration): Configuration {
    // Without a launch.json VS Code passes no request. What to debug is decided after substitution.
    if (configuration.request) return configuration;
    return { ...configuration, type: debugType, request: 'launch', name: 'Assertpoint', __openFile: true };
  }

  async resolveDebugConfigurationWithSubstitutedVariables(
    folder: vscode.WorkspaceFolder | undefined,
    configuration: Configuration,
  ): Promise<Configuration | undefined> {
    const completed = await this.complete(folder, configuration);
    return completed && { ...completed, spares: (await this.spare.open()).address };
  }

  private async complete(folder: vscode.WorkspaceFolder | undefined, configuration: Configuration) {
    const key = configuration.__launchKey ?? '';
    const prepared = this.prepared.get(key);
    if (this.prepared.delete(key)) return { ...configuration, ...prepared };
    try {
      if (configuration.__openFile) return await this.forOpenFile(configuration);
      return await this.withSettings(folder ?? vscode.workspace.workspaceFolders?.[0], configuration);
    } catch (error) {
      showProblem(messageOf(error));
      return undefined;
    }
  }

  private async forOpenFile(configuration: Configuration): Promise<Configuration | undefined> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isPythonFile(document)) {
      void showError('Open a saved Python file to debug it, or choose a test in the Testing view.');
      return undefined;
    }
    const { uri } = document;
    const folder = vscode.workspace.getWorkspaceFolder(uri);
    const holdsTests =
      isTestFileName(uri.fsPath) ||
      (await this.server.request('assertpoint/tests', { uri: uri.toString() })).length > 0;
    return this.withSettings(folder, {
      ...configuration,
      name: `Debug ${path.basename(uri.fsPath)}`,
      ...(holdsTests ? { tests: [uri.fsPath] } : { program: uri.fsPath }),
      ...(folder ? {} : { workspaceFolder: path.dirname(uri.fsPath) }),
    });
  }

  private async withSettings(folder: vscode.WorkspaceFolder | undefined, configuration: Configuration) {
    const launch = await this.settings.launchFor(
      folder,
      configuration.noDebug ? 'run' : 'debug',
      configuration,
    );
    const { liveOptionsSchema } = await import('../../protocol/launch');
    const own = Object.entries(configuration).filter(([name]) => name in liveOptionsSchema.shape);
    return { ...configuration, ...launch, __ownOptions: Object.fromEntries(own) };
  }
}
