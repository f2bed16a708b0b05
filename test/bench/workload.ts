import { assertpoint, plain, type Work } from './runners';

/** Prepares the work. Each round then runs the contenders, and gives its own figures. */
export type Workload = (python: string) => Promise<(round: number) => Promise<Record<string, number>>>;

export async function warm(work: Work): Promise<Work> {
  await plain(work);
  await assertpoint(work);
  return work;
}
