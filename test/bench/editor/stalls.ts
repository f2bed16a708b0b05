import fs from 'node:fs';

/** The worst of each, in ms, over the times that a timer had to wait. */
export interface Stalls {
  wall: number;
  /** Without the time that the host was ready and had no core. Only Linux tells that. */
  blocked: number;
  cpu: number;
}

/** Before Node 22.19 there is only the process's, which includes the garbage collector's threads. */
function cpuMs(): number {
  const { threadCpuUsage } = process as { threadCpuUsage?: () => NodeJS.CpuUsage };
  const { user, system } = threadCpuUsage?.() ?? process.cpuUsage();
  return (user + system) / 1000;
}

const schedstatPath = '/proc/thread-self/schedstat';
const schedstat = fs.existsSync(schedstatPath) ? fs.openSync(schedstatPath, 'r') : undefined;
/** A new buffer for each reading would bring on garbage collections of the benchmark's own. */
const buffer = Buffer.alloc(100);

function withoutCoreMs(): number {
  if (schedstat === undefined) return 0;
  const length = fs.readSync(schedstat, buffer, 0, buffer.length, 0);
  return Number(buffer.toString('latin1', 0, length).split(' ')[1]) / 1e6;
}

function clocks(): Stalls {
  const withoutCore = withoutCoreMs();
  const wall = performance.now();
  // A wait between the two readings would count in one stall and be taken off the next.
  if (withoutCoreMs() !== withoutCore) return clocks();
  return { wall, blocked: wall - withoutCore, cpu: cpuMs() };
}

export async function stallsDuring(work: () => Promise<unknown>): Promise<Stalls> {
  const worst = { wall: 0, blocked: 0, cpu: 0 };
  let last = clocks();
  const look = () => {
    const now = clocks();
    for (const clock of ['wall', 'blocked', 'cpu'] as const)
      worst[clock] = Math.max(worst[clock], now[clock] - last[clock]);
    last = now;
  };
  const timer = setInterval(look, 5);
  await work().finally(() => clearInterval(timer));
  look();
  return worst;
}
