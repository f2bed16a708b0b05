// A quick look at a project's test files and its pytest configuration.
import { readdirSync, readFileSync, type Dirent } from 'node:fs';
import path from 'node:path';

export const filesToSample = 20;
const foldersToSearch = 100;
const testFile = /^test.*\.py$|_test\.py$/;
const notSource = /^\.|^(__pycache__|build|dist|node_modules|site-packages)$/;
const environmentMarks = ['pyvenv.cfg', 'conda-meta'];

export function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.sort((a, b) => Number(b.name.startsWith('test')) - Number(a.name.startsWith('test')));
  } catch {
    return [];
  }
}

/** The test files nearest to `root`, and the folders right below it. */
export function survey(root: string, leftOut?: string): { files: string[]; children: string[] } {
  const files: string[] = [];
  const folders = [root];
  for (const [index, folder] of folders.entries()) {
    if (index >= foldersToSearch || files.length >= filesToSample) break;
    if (folder === leftOut) continue;
    const entries = entriesOf(folder);
    if (folder !== root && entries.some(({ name }) => environmentMarks.includes(name))) continue;
    for (const entry of entries) {
      if (entry.isDirectory() && !notSource.test(entry.name)) folders.push(path.join(folder, entry.name));
      else if (testFile.test(entry.name)) files.push(path.join(folder, entry.name));
    }
  }
  const children = folders.filter((folder) => folder !== root && path.dirname(folder) === root);
  return { files: files.slice(0, filesToSample), children };
}

export function hasFile(file: string, pattern = /(?:)/): boolean {
  const text = read(file);
  return text !== undefined && pattern.test(text);
}

export function hasPytestConfig(folder: string): boolean {
  return (
    ['pytest.ini', '.pytest.ini', 'pytest.toml', '.pytest.toml'].some((file) =>
      hasFile(path.join(folder, file)),
    ) ||
    ['pyproject.toml', 'tox.ini', 'setup.cfg'].some((file) =>
      hasFile(path.join(folder, file), /^\[(tool[.:])?pytest\b/m),
    )
  );
}

/** The folder below `root` that holds all of its tests and their pytest config, if `root` itself has none. */
export function nestedPytestProject(root: string): string | undefined {
  if (hasPytestConfig(root) || hasFile(path.join(root, 'conftest.py'))) return undefined;
  const { files } = survey(root);
  const steps = path.relative(root, path.dirname(files[0] ?? path.join(root, 'none'))).split(path.sep);
  const folders = steps.filter(Boolean).map((_, index) => path.join(root, ...steps.slice(0, index + 1)));
  const home = folders.find(hasPytestConfig);
  if (home === undefined) return undefined;
  // The sample has only the nearest files, so the other folders are searched separately.
  const others = survey(root, home).files;
  return others.length === 0 ? home : undefined;
}
