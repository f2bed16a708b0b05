import { setTimeout as delay } from 'node:timers/promises';
import { probe } from '../setup/command.mjs';

/** The live processes that descend from `leader` or are in its process group, itself included. */
function members(leader) {
  const rows = (probe('ps', ['-A', '-o', 'pid=,ppid=,pgid=']) ?? '')
    .split('\n')
    .map((row) => row.trim().split(/\s+/).map(Number));
  const tree = new Set(rows.filter(([, , group]) => group === leader).map(([pid]) => pid));
  for (const known of tree) {
    for (const [pid, parent] of rows) if (parent === known) tree.add(pid);
  }
  return [...tree];
}

/** Gives false if the process is gone. */
function send(pid, signal) {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** For a child that was spawned `detached`. The tree is read first, as its orphans cannot be traced later. */
export async function endTree(leader) {
  let alive = [-leader, ...members(leader)].filter((pid) => send(pid, 'SIGTERM'));
  for (let waited = 0; alive.length > 0 && waited < 2000; waited += 50) {
    await delay(50);
    alive = alive.filter((pid) => send(pid, 0));
  }
  for (const pid of alive) send(pid, 'SIGKILL');
}

export function killTree(leader) {
  for (const pid of [-leader, ...members(leader)]) send(pid, 'SIGKILL');
}
