import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { Project, repository, type Files } from '../support/project';
import { assertpoint, plain, type Work } from './runners';

/** Prepares the work. Each round then runs the contenders, and gives its own figures. */
export type Workload = (python: string) => Promise<(round: number) => Promise<Record<string, number>>>;

export async function warm(work: Work): Promise<Work> {
  await plain(work);
  await assertpoint(work);
  return work;
}

export function generated(python: string, files: Files): Work {
  const env = {
    PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
    PYTHONDONTWRITEBYTECODE: '',
    PYTHONPATH: path.join(repository, 'test/suites'),
  };
  return { python, tests: [], checkout: { project: new Project(files), framework: 'pytest', env } };
}

/** They take turns at going first, so that a drift in the machine's speed favours neither. */
export async function inTurn<A, B>(round: number, a: () => Promise<A>, b: () => Promise<B>): Promise<[A, B]> {
  if (round % 2 === 0) return [await a(), await b()];
  const second = await b();
  return [await a(), second];
}

export const minorOf = (python: string) =>
  Number(execFileSync(python, ['-c', 'import sys; print(sys.version_info.minor)']));
