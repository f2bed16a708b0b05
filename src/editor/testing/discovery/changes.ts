// Follows a project's files: discovers again what a change can affect, and marks results as stale.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { isWithin } from '../../containment';
import type { LanguageServer } from '../../languageServer';
import { isPythonFile } from '../../pythonFiles';
import { isConfiguration, isEnvironment, isTestFileName } from '../tree/fileKinds';
import type { TestNode } from '../tree/node';
import type { ProjectTests } from './projectTests';
import { forgetSource } from './sourceTests';
import { sweepAway } from './sweep';

const typingPauseMs = 200;

export interface ChangeListener {
  /** The results in `scope` no longer describe the code. */
  edited(scope: TestNode): void;
  /** The code of `scope` changed on disk. */
  saved(scope: TestNode): void;
}

export function followChanges(
  tests: ProjectTests,
  server: LanguageServer,
  listener: ChangeListener,
): vscode.Disposable {
  const { tree, project } = tests;
  const typing = new Map<vscode.TextDocument, NodeJS.Timeout>();
  const isOurs = (uri: vscode.Uri) => project.dependsOn(uri);
  const generated = (uri: vscode.Uri) => project.isGenerated(uri);
  const isCode = ({ fsPath }: vscode.Uri) =>
    fsPath.endsWith('.py') || isConfiguration(fsPath) || !!tree.find(fsPath);
  const changesInterpreter = ({ fsPath }: vscode.Uri) =>
    [project.root, project.folder.uri.fsPath].some((root) => isEnvironment(path.relative(root, fsPath)));
  /** Any test may import a file that has no tests. */
  const scopeOf = ({ fsPath }: vscode.Uri) =>
    isConfiguration(fsPath) ? tree.root : (tree.find(fsPath) ?? tree.root);

  /**
   * Only a file that the runner has collected before is named to it: it would import any file that it is
   * given, also a script or one that the project's configuration leaves out.
   */
  async function rediscover(uri: vscode.Uri): Promise<void> {
    const file = tree.find(uri.fsPath);
    if (tests.hasProblem || isConfiguration(uri.fsPath)) return tests.schedule();
    if (file?.kind === 'file' && file.seen > 0) return tests.schedule([file]);
    const mayAddTests = project.owns(uri);
    if (mayAddTests && isTestFileName(uri.fsPath)) return tests.schedule();
    // The change may be the remedy for an import that failed.
    tests.schedule(tree.files.filter(({ item }) => item.error));
    if (!mayAddTests) return;
    const sourceTests = await server.request('assertpoint/tests', { uri: uri.toString() }).catch(() => []);
    if (sourceTests.length > 0) tests.schedule();
  }

  function written(uri: vscode.Uri): void {
    if (!isOurs(uri) || !isCode(uri) || tree.find(uri.fsPath)?.kind === 'directory') return;
    if (generated(uri)) {
      // The change may fix the problem, as when a package is installed.
      if (tests.hasProblem) tests.schedule();
      return;
    }
    // An open document was reported when it was edited; by now its results may be fresh again.
    const open = vscode.workspace.textDocuments.some((document) => document.uri.fsPath === uri.fsPath);
    if (!open) listener.edited(scopeOf(uri));
    listener.saved(scopeOf(uri));
    void rediscover(uri);
  }

  async function created(uri: vscode.Uri): Promise<void> {
    if (changesInterpreter(uri)) return tests.schedule();
    if (isCode(uri)) return written(uri);
    if (!isOurs(uri) || generated(vscode.Uri.joinPath(uri, 'member'))) return;
    // A directory that was moved here arrives as one event.
    const stat = await vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
    if (!stat || !(stat.type & vscode.FileType.Directory)) return;
    const found = await vscode.workspace.findFiles(
      new vscode.RelativePattern(uri, '**/{test*,*_test}.py'),
      undefined,
      1,
    );
    if (found.length > 0) tests.schedule();
  }

  function deleted(uri: vscode.Uri): void {
    if (isWithin(uri.fsPath, project.root) || changesInterpreter(uri)) return tests.schedule();
    if (!isOurs(uri) || generated(uri) || !isCode(uri)) return;
    const node = tree.find(uri.fsPath);
    if (node) void sweepAway(tree, node);
    else listener.edited(tree.root);
    // A discovery that is under way may have read the file already.
    if (isConfiguration(uri.fsPath) || tree.root.item.busy) tests.schedule();
  }

  function edited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const { uri } = document;
    if (contentChanges.length === 0 || uri.scheme !== 'file' || !isOurs(uri) || !isCode(uri)) return;
    listener.edited(scopeOf(uri));
    if (!isPythonFile(document)) return;
    clearTimeout(typing.get(document));
    const show = () => typing.delete(document) && void tests.showDocument(document);
    typing.set(document, setTimeout(show, typingPauseMs));
  }

  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(project.folder, '**/*'),
  );
  return vscode.Disposable.from(
    watcher,
    watcher.onDidChange((uri) =>
      /\.(lock|pdm-python)$/.test(uri.fsPath) && changesInterpreter(uri) ? tests.schedule() : written(uri),
    ),
    watcher.onDidCreate(created),
    watcher.onDidDelete(deleted),
    // The watcher is slower than a Run click that saves the file first.
    vscode.workspace.onDidSaveTextDocument(({ uri }) => written(uri)),
    vscode.workspace.onDidChangeTextDocument(edited),
    vscode.workspace.onDidOpenTextDocument((document) => tests.showDocument(document)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => forgetSource(tree, uri)),
    new vscode.Disposable(() => typing.forEach((timer) => clearTimeout(timer))),
  );
}
