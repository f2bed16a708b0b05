// The sources of a project's releases, and a checkout that goes from one to the next.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { run } from '../../../scripts/setup/command.mjs';
import { pip } from '../../../scripts/setup/python.mjs';
import { ensureFolder } from '../../../scripts/setup/stamp.mjs';
import { ensureOwnPython, suitesCache } from '../../suites/environments';
import type { Project } from '../../support/project';
import type { History } from './table';

/** pip builds the metadata of each sdist, and would otherwise install these anew for each. */
const backends = [
  'pip==26.3.1',
  'setuptools==84.2.1',
  'setuptools-scm==10.3.4',
  'flit-core==4.2.0',
  'hatchling==1.33.0',
  'poetry-core==2.5.0',
];

/** Returns the folder of the unpacked sdist. */
export async function ensureRelease(name: string, version: string): Promise<string> {
  const home = path.join(suitesCache, 'releases', `${name}-${version}`);
  await ensureFolder(home, [version], async () => {
    const python = await ensureOwnPython('backends', backends);
    const options = ['--quiet', '--no-deps', '--no-build-isolation', `--no-binary=${name}`, '--dest', home];
    await pip(python, ['download', ...options, `${name}==${version}`]);
    await run(python, ['-m', 'tarfile', '--extract', readdirSync(home)[0], '.'], { cwd: home });
  });
  return path.join(home, readdirSync(home, { withFileTypes: true }).find((each) => each.isDirectory())!.name);
}

/** With paths from `root`. */
export function filesIn(root: string, folder: string): string[] {
  return readdirSync(path.join(root, folder), { recursive: true, withFileTypes: true })
    .filter((each) => each.isFile() && !each.name.endsWith('.pyc'))
    .map((each) => path.relative(root, path.join(each.parentPath, each.name)))
    .sort();
}

export const contentOf = (root: string, file: string) =>
  existsSync(path.join(root, file)) ? readFileSync(path.join(root, file)) : undefined;

/** Gives the project the source of that release, and leaves its tests. Only files that differ are touched. */
export function writeSource(project: Project, { source }: History, release: string): void {
  for (const file of new Set([...filesIn(project.root, source), ...filesIn(release, source)])) {
    const content = contentOf(release, file);
    if (!content) rmSync(project.path(file));
    else if (!contentOf(project.root, file)?.equals(content)) project.write(file, content);
  }
}
