export interface Stalls {
  /** The longest time, in ms, that a timer had to wait. */
  wall: number;
  /** The most CPU time within one such wait. Other programs do not add to it. */
  cpu: number;
}

/** Before Node 22.19 there is only the process's, which includes the garbage collector's threads. */
function cpuMs(): number {
  const { threadCpuUsage } = process as { threadCpuUsage?: () => NodeJS.CpuUsage };
  const { user, system } = threadCpuUsage?.() ?? process.cpuUsage();
  return (user + system) / 1000;
}

export async function stallsDuring(work: () => Promise<unknown>): Promise<Stalls> {
  const worst = { wall: 0, cpu: 0 };
  let last = { wall: performance.now(), cpu: cpuMs() };
  const look = () => {
    const now = { wall: performance.now(), cpu: cpuMs() };
    worst.wall = Math.max(worst.wall, now.wall - last.wall);
    worst.cpu = Math.max(worst.cpu, now.cpu - last.cpu);
    last = now;
  };
  const timer = setInterval(look, 2);
  await work().finally(() => clearInterval(timer));
  look();
  return worst;
}
