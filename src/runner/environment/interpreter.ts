import { homedir } from 'node:os';
import path from 'node:path';
import which from 'which';
import * as errors from '../../protocol/errors';
import { expandHome } from '../../protocol/paths';
import { environmentsOf, interpreterIn } from '../managers/locate';

/** Such as a shim of pyenv-win's. Only a shell could start it, and would mangle the arguments. */
const batchFile = /\.(bat|cmd)$/i;

function allOnPath(command: string, env: NodeJS.ProcessEnv): string[] {
  const found = which.sync(command, { all: true, nothrow: true, path: env.PATH ?? env.Path }) ?? [];
  return found.filter((file) => !batchFile.test(file));
}

export function interpretersOnPath(env: NodeJS.ProcessEnv): string[] {
  const commands = process.platform === 'win32' ? ['python', 'py'] : ['python3', 'python'];
  return commands.flatMap((command) => allOnPath(command, env));
}

/**
 * Returns the named interpreter, or else the interpreter of an environment in `folders`, or else the
 * interpreter on PATH.
 */
export function findInterpreter(
  named: string | undefined,
  folders: [string, ...string[]],
  env: NodeJS.ProcessEnv,
): string {
  if (named !== undefined) {
    if (batchFile.test(named)) throw errors.interpreterIsBatchFile(named);
    const file = path.resolve(folders[0], expandHome(named, homedir()));
    const found = allOnPath(/[\\/]/.test(named) ? file : named, env)[0] ?? interpreterIn(file);
    if (found) return found;
    throw errors.interpreterNotFound(named);
  }
  const [own] = environmentsOf([...new Set(folders)], env);
  const found = own?.python ?? interpretersOnPath(env)[0];
  if (found) return found;
  throw errors.noInterpreter();
}
