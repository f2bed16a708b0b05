// The client's terminal, through DAP's `runInTerminal`.
import type { DebugSession } from '@vscode/debugadapter';
import { consoleLine, type RunEvent } from '../protocol/dap';
import type { Launch } from '../protocol/launch';
import type { Terminal } from '../runner/placements/placement';

/** In milliseconds. The run has a shorter limit of its own, for the whole start. */
const responseLimit = 60_000;

/** Returns undefined if this launch gets no terminal. `client` is given only if the client can open a terminal. */
export function terminalFor(
  { console, program }: Launch,
  client: DebugSession | undefined,
  emit: (event: RunEvent) => void,
): Terminal | undefined {
  const isAskedFor = console !== undefined && console !== 'internalConsole';
  if (!client && isAskedFor) {
    const text = 'This client cannot open a terminal, so "console" is ignored, and standard input is empty.';
    emit(consoleLine(text));
  }
  if (!client || !(console ? isAskedFor : program)) return undefined;
  return (command) =>
    new Promise((resolve, reject) => {
      client.runInTerminalRequest(
        { kind: 'integrated', title: 'Assertpoint', ...command },
        responseLimit,
        ({ success, message }) => (success ? resolve() : reject(new Error(message))),
      );
    });
}
