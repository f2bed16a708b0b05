import * as vscode from 'vscode';
import { lineage, type TestNode } from '../tree/node';
import { nodeOf } from '../tree/tree';

const quietMs = 400;

/** Runs the watched tests that a change on disk can affect, one run at a time, until `token` is cancelled. */
export function runContinuously(
  request: vscode.TestRunRequest,
  token: vscode.CancellationToken,
  onDidSave: vscode.Event<TestNode>,
  run: (request: vscode.TestRunRequest, token: vscode.CancellationToken) => Promise<void>,
): void {
  const watched = request.include?.flatMap((item) => nodeOf(item) ?? []);
  const due = new Set<TestNode>();
  let timer: NodeJS.Timeout | undefined;
  let running = false;

  async function runDue(): Promise<void> {
    if (running) return;
    running = true;
    try {
      while (due.size > 0 && !token.isCancellationRequested) {
        const items = [...due].map(({ item }) => item);
        due.clear();
        await run(new vscode.TestRunRequest(items, request.exclude, request.profile, true, true), token);
      }
    } finally {
      running = false;
    }
  }

  const listener = onDidSave((scope) => {
    for (const node of watched ?? [scope]) {
      if (lineage(node).includes(scope)) due.add(node);
      else if (lineage(scope).includes(node)) due.add(scope);
    }
    clearTimeout(timer);
    timer = setTimeout(() => void runDue(), quietMs);
  });
  token.onCancellationRequested(() => {
    clearTimeout(timer);
    listener.dispose();
  });
}
