// A checkout in which a bug is put into the source, and what its tests run there.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { utimesSync, writeFileSync } from 'node:fs';
import type { Checkout } from '../../suites/suites';
import { plainRun } from '../plainRun';

export interface Bug {
  label: string;
  /** Relative to the project. */
  path: string;
  /** The file with the bug, and without it. */
  faulty: Buffer | string;
  sound: Buffer | string;
  /** In the faulty file. */
  lines: number[];
  /** Tests that run those lines. */
  tests: string[];
}

export interface TestLines {
  id: string;
  outcome: string;
  lines: Record<string, number[] | undefined>;
}

export function shuffled<T>(items: T[], seed: string, keyOf: (item: T) => string): T[] {
  const order = (item: T) => createHash('sha256').update(seed).update(keyOf(item)).digest('hex');
  return items
    .map((item) => ({ item, rank: order(item) }))
    .sort((a, b) => a.rank.localeCompare(b.rank))
    .map(({ item }) => item);
}

export class Workbench {
  private writes = 0;

  constructor(
    readonly checkout: Checkout,
    readonly python: string,
  ) {
    this.git('init');
  }

  /** Python would take a changed file of the same size and second for the one that it has compiled. */
  write(file: string, content: Buffer | string): void {
    const path = this.checkout.project.path(file);
    writeFileSync(path, content);
    utimesSync(path, ++this.writes, this.writes);
  }

  /** Makes the working tree git's HEAD. */
  commit(): void {
    this.git('add', '--force', '*.py');
    this.git(
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.com',
      'commit',
      '--allow-empty',
      '-m',
      '.',
    );
  }

  /** Runs a seeded sample of the tests without Assertpoint. */
  async linesOf(tests: string[], seed: string, size: number): Promise<TestLines[]> {
    const { project, env } = this.checkout;
    const file = '../lines.json';
    const sample = { SAMPLE_SEED: seed, SAMPLE_SIZE: String(size), LINES_FILE: project.path(file) };
    const checkout = { ...this.checkout, env: { ...env, ...sample } };
    const { verdicts } = await plainRun(checkout, this.python, ['-p', 'lines_by_test', ...tests]);
    const ran = JSON.parse(project.read(file)) as Record<string, TestLines['lines']>;
    return Object.entries(ran).map(([id, lines]) => ({ id, lines, outcome: verdicts[id]?.outcome ?? '' }));
  }

  private git(...args: string[]): void {
    execFileSync('git', args, { cwd: this.checkout.project.root, stdio: 'ignore' });
  }
}
