// What running tests needs from discovery, so that neither imports the other.
import type * as vscode from 'vscode';
import type { TestNode } from './node';
import type { Project } from './project';
import type { TestTree } from './tree';

export interface DiscoveredProject {
  readonly project: Project;
  readonly tree: TestTree;
  readonly hasProblem: boolean;
  /** Resolves when the runner has read these files as they are on disk. */
  awaitDiscovery(files: TestNode[]): Promise<void>;
}

export interface DiscoveredProjects {
  readonly all: DiscoveredProject[];
  of(folder: vscode.WorkspaceFolder): DiscoveredProject[];
}
