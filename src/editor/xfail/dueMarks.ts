import * as vscode from 'vscode';
import * as z from 'zod';
import type { XfailMark } from '../../protocol/dap';
import { xfailTargetSchema } from '../../protocol/failure';
import type { RunFeed } from '../runFeed';
import type { XfailEditor } from './editor';

const storageKey = 'dueXfailMarks';
const earlierWindow = 'earlier window';
const storedSchema = z.array(z.object({ testId: z.string(), target: xfailTargetSchema, reason: z.string() }));

/**
 * Writes the markers that were chosen in a run when it ends, so that line numbers stay true until then.
 * A window that closes can no longer edit, so they are stored meanwhile and written when it opens again.
 */
export function writeMarksWhenRunsEnd(
  feed: RunFeed,
  editor: XfailEditor,
  storage: vscode.Memento,
): vscode.Disposable {
  const leftOver = storedSchema.safeParse(storage.get(storageKey)).data ?? [];
  const due = new Map<string, XfailMark[]>([[earlierWindow, leftOver]]);
  const store = () => storage.update(storageKey, [...due.values()].flat());

  const write = async (owner: string) => {
    const marks = due.get(owner);
    if (!marks?.length) return;
    await editor.apply(marks.map(({ target, reason }) => ({ kind: 'mark', target, reason })));
    due.delete(owner);
    await store();
  };

  void write(earlierWindow);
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
