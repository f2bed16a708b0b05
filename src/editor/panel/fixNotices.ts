// Says outside the panel what has come of a fix, since the panel may be closed.
import * as vscode from 'vscode';
import { describeConfirmation } from '../../protocol/confirmation';
import { showInformation, showWarning } from '../notify';
import type { FixRecord } from './fixRecord';

const shownMs = 10_000;

export function announcePassing({ news }: FixRecord, before: string | undefined): void {
  // A parameter's text must not turn into an icon.
  if (news?.passing && news.passing !== before)
    vscode.window.setStatusBarMessage(`$(pass) ${news.passing.replaceAll('$(', '\\$(')}`, shownMs);
}

/** An open panel says the same, and a notification would cover it. */
export function announceEnd({ confirmation }: FixRecord, isPanelOpen: boolean, confirm: () => void): void {
  if (!confirmation || isPanelOpen) return;
  const text = describeConfirmation(confirmation);
  if (confirmation.state === 'offered')
    void showInformation(text, 'Confirm Now').then((choice) => choice && confirm());
  else if ('differences' in confirmation && confirmation.differences.length > 0) void showWarning(text);
}
