// One root of the Testing view: a workspace folder, or an entry of its setting `assertpoint.projects`.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Launch } from '../../../protocol/launch';
import { isWithin } from '../../containment';
import { innermost } from '../../settings/projects';
import type { Settings } from '../../settings/settings';
import { isGenerated } from './fileKinds';

export class Project {
  readonly uri: vscode.Uri;
  readonly id: string;
  readonly name: string;
  /** The project is an entry of the setting, and not a folder without entries. */
  readonly isListed: boolean;
  /** The roots of the projects inside this project. Their tests belong only to them. */
  private readonly inner: string[];

  constructor(
    readonly folder: vscode.WorkspaceFolder,
    readonly root: string,
    private readonly listed: readonly { root: string }[],
    private readonly settings: Settings,
  ) {
    const relative = path.relative(folder.uri.fsPath, root);
    this.uri = vscode.Uri.joinPath(folder.uri, relative);
    this.id = folder.uri.with({ fragment: relative }).toString();
    this.name = relative ? vscode.workspace.asRelativePath(this.uri) : folder.name;
    this.isListed = listed.length > 0;
    this.inner = listed.map((each) => each.root).filter((each) => each !== root && isWithin(root, each));
  }

  owns(uri: vscode.Uri): boolean {
    return isWithin(this.root, uri.fsPath) && this.dependsOn(uri);
  }

  /** True also for a file that is in no project, such as a shared library or a configuration further up. */
  dependsOn(uri: vscode.Uri): boolean {
    if (vscode.workspace.getWorkspaceFolder(uri)?.index !== this.folder.index) return false;
    return !this.isInner(uri.fsPath) && !this.isNeighbours(uri.fsPath);
  }

  /** The runner leaves such a file's tests out, but may have imported it. */
  isInner(file: string): boolean {
    return this.inner.some((root) => isWithin(root, file));
  }

  isGenerated({ fsPath }: vscode.Uri): boolean {
    return isGenerated(
      path.relative(isWithin(this.root, fsPath) ? this.root : this.folder.uri.fsPath, fsPath),
    );
  }

  /** Rejects with a UserError that names a wrong setting. */
  launch(mode: 'run' | 'debug', attributes: Partial<Launch> = {}): Promise<Launch> {
    return this.settings.launchFor(this.folder, mode, {
      ...attributes,
      configFrom: 'project',
      cwd: this.isListed ? this.root : undefined,
      exclude: [...(attributes.exclude ?? []), ...this.inner],
    });
  }

  private isNeighbours(file: string): boolean {
    const owner = innermost(this.listed, file);
    return owner !== undefined && !isWithin(owner.root, this.root);
  }
}
