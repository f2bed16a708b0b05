// Files that exist only on a remote machine. A client opens them through the `source` request.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import * as errors from '../protocol/errors';
import { isRemotePath, remoteReference } from '../protocol/remotePath';
import type { RuntimeProcess } from '../runner/channel/channel';

export class RemoteSources {
  private readonly files: { path: string; process: RuntimeProcess }[] = [];

  constructor(private readonly processes: () => Iterable<RuntimeProcess>) {}

  refer(frame: DebugProtocol.StackFrame, process: RuntimeProcess): DebugProtocol.StackFrame {
    const { path = '', sourceReference } = frame.source ?? {};
    if (sourceReference || !isRemotePath(path)) return frame;
    let index = this.files.findIndex(
      (file) => file.path === path && file.process.machine === process.machine,
    );
    if (index < 0) index = this.files.push({ path, process }) - 1;
    const name = path.slice(path.lastIndexOf('/') + 1);
    return { ...frame, source: { ...frame.source, name, sourceReference: remoteReference + index } };
  }

  /** Returns undefined for a source that debugpy provides. */
  read({ source, sourceReference }: DebugProtocol.SourceArguments): Promise<{ content: string }> | undefined {
    const reference = source?.sourceReference ?? sourceReference;
    if (reference && reference < remoteReference) return undefined;
    const known = this.files[reference - remoteReference];
    const path = source?.path && isRemotePath(source.path) ? source.path : known?.path;
    return path === undefined ? undefined : this.ask(path, known?.process);
  }

  private async ask(path: string, first?: RuntimeProcess): Promise<{ content: string }> {
    const remote = [...this.processes()].filter(({ machine }) => machine.isRemote);
    for (const process of [...remote.filter(({ machine }) => machine === first?.machine), ...remote]) {
      const { data: content } = z
        .string()
        .safeParse(await process.command({ type: 'source', path }).catch(() => 0));
      if (content) return { content };
    }
    throw errors.sourceUnreadable(path);
  }
}
