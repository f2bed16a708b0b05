// The window's folder: files, settings and editors, and their clean-up.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as nextLook } from 'node:timers/promises';
import * as vscode from 'vscode';

export const folder = vscode.workspace.workspaceFolders![0]!;
const changedSettings = new Set<string>();

export function uriOf(file: string): vscode.Uri {
  return vscode.Uri.joinPath(folder.uri, file);
}

/** Takes the indentation of a template literal off. */
export function source(text: string): string {
  const indentation = /^\n( *)/.exec(text)?.[1] ?? '';
  return `${text.replaceAll(`\n${indentation}`, '\n').trim()}\n`;
}

export function write(files: Record<string, string>): void {
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(uriOf(file).fsPath), { recursive: true });
    fs.writeFileSync(uriOf(file).fsPath, source(text));
  }
}

export function read(file: string): string {
  return fs.readFileSync(uriOf(file).fsPath, 'utf8');
}

export async function open(file: string): Promise<vscode.TextEditor> {
  return vscode.window.showTextDocument(uriOf(file), { viewColumn: vscode.ViewColumn.One });
}

export async function append({ document }: vscode.TextEditor, text: string): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(document.lineCount, 0), text);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

export async function configure(settings: Record<string, unknown>): Promise<void> {
  for (const [name, value] of Object.entries(settings)) {
    changedSettings.add(name);
    await vscode.workspace.getConfiguration('assertpoint').update(name, value);
  }
}

/** Repeats `check` until it stops throwing. For the test tree and the workbench, which have no events. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + 40_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await nextLook(50);
    }
  }
}

/** Repeats a command that does nothing until its widget shows, such as accepting an input box. */
export async function pressUntil(command: string, check: () => void): Promise<void> {
  await eventually(async () => {
    await vscode.commands.executeCommand(command);
    check();
  });
}

export async function tidy(): Promise<void> {
  // Stopping a session that is ending by itself may reject, or never settle.
  vscode.debug.stopDebugging().then(undefined, () => undefined);
  await eventually(() => assert.equal(vscode.debug.activeDebugSession, undefined));
  vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
  await vscode.workspace.saveAll();
  await vscode.commands.executeCommand('workbench.action.closeAllEditors');
  await vscode.commands.executeCommand('notifications.clearAll');
  await configure(Object.fromEntries([...changedSettings].map((name) => [name, undefined])));
  changedSettings.clear();
  for (const name of fs.readdirSync(folder.uri.fsPath)) {
    if (!name.startsWith('.')) fs.rmSync(uriOf(name).fsPath, { recursive: true, force: true, maxRetries: 3 });
  }
}
