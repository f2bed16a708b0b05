import { existsSync } from 'node:fs';
import path from 'node:path';
import which from 'which';
import { InterpreterError } from '../protocol/userError';

const environmentFolders = ['.venv', 'venv', 'env', '.env', '.conda'];
/** Such as a shim of pyenv-win's. Only a shell could start it, and would mangle the arguments. */
const batchFile = /\.(bat|cmd)$/i;
const remedy = 'Install Python 3.10 or newer, or name an interpreter with the "python" setting.';

function interpreterIn(environment: string): string | undefined {
  return ['bin/python', 'Scripts/python.exe', 'python.exe']
    .map((file) => path.join(environment, file))
    .find((file) => existsSync(file));
}

/** The named interpreter; else a virtual environment in one of `folders`; else the one on PATH. */
export function findInterpreter(
  named: string | undefined,
  folders: [string, ...string[]],
  env: NodeJS.ProcessEnv,
): string {
  const onPath = (command: string) =>
    which
      .sync(command, { all: true, nothrow: true, path: env.PATH ?? env.Path })
      ?.find((file) => !batchFile.test(file));
  if (named !== undefined) {
    if (batchFile.test(named))
      throw new InterpreterError(
        `"${named}" is a batch file. Name the python.exe that it starts in the "python" setting.`,
      );
    const file = /[\\/]/.test(named) ? path.resolve(folders[0], named) : named;
    const found = onPath(file) ?? interpreterIn(path.resolve(folders[0], named));
    if (found) return found;
    throw new InterpreterError(
      `The Python interpreter "${named}" was not found, or cannot be run. ${remedy}`,
    );
  }
  const candidates = folders.flatMap((folder) => environmentFolders.map((name) => path.join(folder, name)));
  const commands = process.platform === 'win32' ? ['python', 'py'] : ['python3', 'python'];
  const found = candidates.map(interpreterIn).find(Boolean) ?? commands.map(onPath).find(Boolean);
  if (found) return found;
  throw new InterpreterError(
    `No Python interpreter was found in a virtual environment or on PATH. ${remedy}`,
  );
}
