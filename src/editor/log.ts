import * as vscode from 'vscode';

/** The one channel: discovery, runs and the language server all write here. */
export const log = vscode.window.createOutputChannel('Assertpoint', { log: true });
