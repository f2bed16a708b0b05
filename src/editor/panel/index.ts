import type * as vscode from 'vscode';
import type { RunFeed } from '../runFeed';
import { FailurePanel } from './failurePanel';

export function registerPanel(
  context: vscode.ExtensionContext,
  feed: RunFeed,
): { show(): void; copyAsMarkdown(): Promise<void> } {
  const panel = new FailurePanel(context.extension, feed);
  context.subscriptions.push(panel);
  return panel;
}
