// Ends a process that we started, and everything that it started.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';

type Parentage = [pid: number, parent: number][];

const run = promisify(execFile);

/** Reads the output of `ps -o pid=,ppid=`. */
export function parseParentage(listing: string): Parentage {
  return [...listing.matchAll(/^\s*(\d+)\s+(\d+)\s*$/gm)].map((match) => [
    Number(match[1]),
    Number(match[2]),
  ]);
}

function parentageFromProc(): Parentage {
  return readdirSync('/proc').flatMap((name): Parentage => {
    try {
      const stat = /^\d+$/.test(name) ? readFileSync(`/proc/${name}/stat`, 'latin1') : undefined;
      // The command's name comes before the parent, in brackets, and may hold anything.
      return stat ? [[Number(name), Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2])]] : [];
    } catch {
      return [];
    }
  });
}

export function descendantsOf(root: number, parentage: Parentage): number[] {
  const found = new Set([root]);
  for (const known of found) for (const [pid, parent] of parentage) if (parent === known) found.add(pid);
  return [...found].slice(1);
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** For a root that has exited: what it left behind is still in its process group. */
export function endGroup(root: number): void {
  if (process.platform !== 'win32') kill(-root);
}

/** For a root that is still running, and leads its own process group. */
export async function endTree(root: number): Promise<void> {
  if (process.platform === 'win32') {
    await run('taskkill', ['/T', '/F', '/PID', String(root)], { windowsHide: true }).catch(() => undefined);
    return;
  }
  // A child with a session of its own has left the group, so list them while their parents are alive.
  const parentage =
    process.platform === 'linux'
      ? parentageFromProc()
      : parseParentage((await run('ps', ['-A', '-o', 'pid=,ppid=']).catch(() => ({ stdout: '' }))).stdout);
  endGroup(root);
  for (const pid of descendantsOf(root, parentage)) {
    endGroup(pid);
    kill(pid);
  }
}
