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

/** Undefined for a process that has ended. */
function statusFromProc(pid: number): { parent: number; started?: string } | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    // The command's name comes before these fields, in brackets, and may contain any character.
    const fields = stat.slice(stat.lastIndexOf(')')).split(' ');
    return { parent: Number(fields[2]), started: fields[20] };
  } catch {
    return undefined;
  }
}

function parentageFromProc(): Parentage {
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return pids.map((pid) => [pid, statusFromProc(pid)?.parent ?? 0]);
}

/** The start time, which tells a process apart from a later process with the same id. */
export async function startOf(pid: number, platform = process.platform): Promise<string | undefined> {
  if (platform === 'linux') return statusFromProc(pid)?.started;
  const listing = await run('ps', ['-o', 'lstart=', '-p', String(pid)]).catch(() => undefined);
  return listing?.stdout.trim();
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
    // The process has ended already.
  }
}

/** For a root that has exited: what it left behind is still in its process group. */
export function endGroup(root: number): void {
  if (process.platform !== 'win32') kill(-root);
}

async function listDescendants(root: number): Promise<number[]> {
  if (process.platform === 'linux') return descendantsOf(root, parentageFromProc());
  const listing = await run('ps', ['-A', '-o', 'pid=,ppid=']).catch(() => ({ stdout: '' }));
  return descendantsOf(root, parseParentage(listing.stdout));
}

/** For a root that is still running, and leads its own process group. */
export async function endTree(root: number): Promise<void> {
  // On Windows the runtime has put its tree into a job object, which ends with the root process.
  if (process.platform === 'win32') return kill(root);
  // A child with its own session has left the group, so list the descendants while their parents are alive.
  const descendants = await listDescendants(root);
  endGroup(root);
  for (const pid of descendants) {
    endGroup(pid);
    kill(pid);
  }
}

/** Children that left the process group. Once their parent has died, nothing else leads to them. */
export class DetachedChildren {
  private readonly starts = new Map<number, Promise<string | undefined>>();

  add(pid: number): void {
    this.starts.set(pid, startOf(pid));
  }

  /** For a root that is about to exit. */
  async addDescendantsOf(root: number): Promise<void> {
    if (process.platform !== 'win32') for (const pid of await listDescendants(root)) this.add(pid);
  }

  async end(): Promise<void> {
    for (const [pid, start] of this.starts) {
      const now = await startOf(pid);
      if (now && now === (await start)) await endTree(pid);
    }
  }
}
