// The interpreter that the status bar shows: that of the Python Environments extension, or of the Python extension.
import { PVSC_EXTENSION_ID, PythonExtension } from '@vscode/python-extension';
import * as vscode from 'vscode';
import { messageOf } from '../../protocol/userError';
import { log } from '../log';

const environmentsId = 'ms-python.vscode-python-envs';

/** The part of the Python Environments API that we use. Its package of types needs a newer VS Code than we do. */
interface EnvironmentsApi {
  getEnvironment(scope?: vscode.Uri): Promise<{ execInfo?: { run?: { executable?: string } } } | undefined>;
  onDidChangeEnvironment: vscode.Event<unknown>;
}

const isInstalled = (id: string) => vscode.extensions.getExtension(id) !== undefined;

/** This follows the Python extension's own check. One of its experiments can change the setting's default. */
function usesEnvironments(): boolean {
  const isOn = vscode.workspace.getConfiguration('python').get('useEnvironmentsExtension') === true;
  return isInstalled(environmentsId) && (isOn || !isInstalled(PVSC_EXTENSION_ID));
}

/** The command that opens their list of interpreters, if either extension is there. */
export function selectionCommand(): string | undefined {
  if (usesEnvironments()) return 'python-envs.set';
  return isInstalled(PVSC_EXTENSION_ID) ? 'python.setInterpreter' : undefined;
}

function passOver(name: string): (error: unknown) => undefined {
  return (error) => void log.warn(`The ${name} extension gave no interpreter: ${messageOf(error)}`);
}

export class SelectedInterpreter implements vscode.Disposable {
  private readonly listeners: vscode.Disposable[] = [];
  private environments: Promise<EnvironmentsApi | undefined> | undefined;
  private python: Promise<PythonExtension | undefined> | undefined;

  constructor(private readonly onChange: () => void) {}

  /** `scope` is a project's folder, which can have an environment of its own. */
  async of(scope: vscode.Uri | undefined): Promise<string | undefined> {
    const warn = passOver('Python Environments');
    const api = usesEnvironments() && (await (this.environments ??= this.connectEnvironments().catch(warn)));
    if (!api) return this.ofPythonExtension(scope);
    // While that extension is still searching, it returns nothing and sends its event later.
    return (await api.getEnvironment(scope).catch(warn))?.execInfo?.run?.executable;
  }

  /** That extension exports nothing while its setting turns it off. */
  private async connectEnvironments(): Promise<EnvironmentsApi | undefined> {
    const api = await vscode.extensions.getExtension<EnvironmentsApi | undefined>(environmentsId)?.activate();
    if (api) this.listeners.push(api.onDidChangeEnvironment(this.onChange));
    return api;
  }

  private async ofPythonExtension(scope: vscode.Uri | undefined): Promise<string | undefined> {
    if (!isInstalled(PVSC_EXTENSION_ID)) return undefined;
    const environments = (await (this.python ??= this.connectPython().catch(passOver('Python'))))
      ?.environments;
    if (!environments) return undefined;
    // The active path can be an environment's folder, or a bare "python" while nothing is chosen.
    const active = environments.getActiveEnvironmentPath(scope);
    if (active.path === 'python') return undefined;
    const resolved = await environments.resolveEnvironment(active).catch(() => undefined);
    return resolved?.executable.uri?.fsPath ?? active.path;
  }

  private async connectPython(): Promise<PythonExtension> {
    const api = await PythonExtension.api();
    this.listeners.push(api.environments.onDidChangeActiveEnvironmentPath(this.onChange));
    return api;
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
  }
}
