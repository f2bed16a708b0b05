// Corrects debugpy's frames with what only the runtime knows of them.
import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import type { Frame } from '../protocol/failure';
import { movedFrameSchema } from '../protocol/replies';
import type { RuntimeProcess } from '../runner/channel/channel';

type StackFrame = DebugProtocol.StackFrame;

const isSame = (shown: StackFrame, frame: Pick<Frame, 'path' | 'line' | 'name'>) =>
  shown.source?.path === frame.path && shown.line === frame.line && shown.name === frame.name;

/** Scripts of other clients identify a frame by its name. VS Code keeps one `source` for all frames of a file. */
export function withNote(frame: StackFrame, note: string, isVSCode: boolean): StackFrame {
  const { name, source } = frame;
  if (isVSCode || !source?.path) return { ...frame, name: `${name} (${note})` };
  return { ...frame, source: { ...source, name: `${path.basename(source.path)} (${note})` } };
}

/** A frame that has ended shows its variables as its `finally` blocks and `with` exits left them. */
export function markEnded(shown: StackFrame[], frames: Frame[], isVSCode: boolean): StackFrame[] {
  const left = [...frames];
  return shown.map((each) => {
    const index = left.findLastIndex((frame) => isSame(each, frame));
    const [frame] = index < 0 ? [] : left.splice(index, 1);
    return frame?.ended ? withNote(each, 'ended', isVSCode) : each;
  });
}

/** A frame that was running when its file was edited still has the old line numbers. */
export async function followEdits(shown: StackFrame[], process: RuntimeProcess): Promise<StackFrame[]> {
  const moved = z.array(movedFrameSchema).parse(await process.command({ type: 'movedFrames' }));
  return shown.map((each) => ({
    ...each,
    line: moved.find((frame) => isSame(each, frame))?.now ?? each.line,
  }));
}
