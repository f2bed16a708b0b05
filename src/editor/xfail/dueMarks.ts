import * as vscode from 'vscode';
import type { XfailMark } from '../../protocol/dap';
import type { RunFeed } from '../runFeed';
import type { XfailEditor } from './editor';

const storageKey = 'dueXfailMarks';
const earlierWindow = 'earlier window';

/**
 * Writes the markers that were chosen in a run when it ends, so that line numbers stay true until then.
 * A window that closes can no longer edit, so they are stored meanwhile and written when it opens again.
 */
export function writeMarksWhenRunsEnd(
  feed: RunFeed,
  editor: XfailEditor,
  storage: vscode.Memento,
): vscode.Disposable {
  const due = new Map<string, XfailMark[]>();
  const store = () => storage.update(storageKey, [...due.values()].flat());

  const write = async (owner: string) => {
    const marks = due.get(owner);
    if (!marks?.length) return;
    await editor.apply(marks.map(({ target, reason }) => ({ kind: 'mark', target, reason })));
    due.delete(owner);
    await store();
  };

  const leftOver = storage.get(storageKey);
  if (Array.isArray(leftOver) && leftOver.length > 0) {
    void import('./storedMarks').then(({ parseStoredMarks }) => {
      due.set(earlierWindow, parseStoredMarks(leftOver));
      return write(earlierWindow);
    });
  }
  return vscode.Disposable.from(
    feed.onDidReceive(({ run: { session }, message }) => {
      if (message.event !== 'assertpoint/xfail' || !session) return;
      due.set(session.id, [...(due.get(session.id) ?? []), message.body]);
      void store();
    }),
    feed.onDidEnd(({ session }) => {
      // Restart begins the next run at once, and that run is reading the files already.
      queueMicrotask(() => {
        if (session && !feed.runs.some((run) => run.session === session)) void write(session.id);
      });
    }),
  );
}
