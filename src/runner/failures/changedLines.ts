// Asks git which lines differ from HEAD or, in a clean tree, from the base of the branch.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { parsePatch, type StructuredPatchHunk } from 'diff';
import type { Changes } from '../../rewind/reasons/guide';

/** In milliseconds. The pause waits for the answer, and is better without it than late. */
const patience = 2000;
const trunks = ['main', 'master', 'trunk', 'develop'];

/** Undefined if git is missing, slow or unwilling. */
function git(root: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(
    'git',
    ['--no-optional-locks', '-c', 'core.quotePath=false', ...args],
    {
      ...{ cwd: root, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'], windowsHide: true },
      ...{ timeout: patience, maxBuffer: 2 ** 26 },
    },
  );
  return status === 0 ? stdout : undefined;
}

function rootOf(folder: string): string | undefined {
  if (existsSync(path.join(folder, '.git'))) return folder;
  return path.dirname(folder) === folder ? undefined : rootOf(path.dirname(folder));
}

/** A deleted statement has left no line, so its neighbours stand for it. A deleted definition ran in no call. */
function linesOf({ newStart, newLines, lines }: StructuredPatchHunk): number[] {
  if (newLines > 0) return Array.from({ length: newLines }, (_, index) => newStart + index);
  const code = lines.find((line) => /^-\s*[^\s#]/.test(line)) ?? '';
  return /^-\s+(?!\s|def |async def |class |@)/.test(code) ? [newStart - 1, newStart] : [];
}

function differencesFrom(commit: string, since: string, root: string): Map<string, Changes> | undefined {
  const options = [
    '--unified=0',
    '--inter-hunk-context=0',
    '--no-color',
    '--no-prefix',
    '--no-ext-diff',
    '--no-textconv',
  ];
  const patch = git(root, 'diff', ...options, '--find-renames', '--ignore-cr-at-eol', commit, '--', '*.py');
  if (patch === undefined) return undefined;
  const changes = new Map<string, Changes>();
  for (const { newFileName, hunks } of parsePatch(patch)) {
    const lines = new Set(hunks.flatMap(linesOf));
    if (newFileName && hunks.length > 0)
      changes.set(path.join(root, newFileName), { since, has: (line) => lines.has(line) });
  }
  return changes;
}

/** The latest commit that the branch shares with a trunk. A trunk's own base is what has been pushed of it. */
function baseOf(root: string): string | undefined {
  const patterns = trunks.flatMap((name) => [`refs/heads/${name}`, `refs/remotes/*/${name}`]);
  const listed = git(root, 'for-each-ref', '--format=%(HEAD)%(refname)', ...patterns, 'refs/remotes/*/HEAD');
  const refs = listed?.split('\n').filter(Boolean) ?? [];
  const own = refs
    .find((ref) => ref.startsWith('*'))
    ?.split('/')
    .at(-1);
  const others = refs.filter((ref) => ref.startsWith(' ') && (!own || ref.endsWith(`/${own}`)));
  return others.length > 0
    ? git(root, 'merge-base', 'HEAD', ...others.map((ref) => ref.trim()))?.trim()
    : undefined;
}

function changesUnder(root: string, files: string[]): Map<string, Changes> | undefined {
  const changes = differencesFrom('HEAD', 'HEAD', root);
  if (!changes) return undefined;
  const untracked =
    git(root, 'ls-files', '-z', '--others', '--exclude-standard', '--', '*.py')?.split('\0') ?? [];
  for (const file of untracked.map((name) => path.join(root, name)))
    if (files.includes(file)) changes.set(file, { since: 'HEAD', has: () => true });
  const base = changes.size === 0 ? baseOf(root) : undefined;
  return base ? differencesFrom(base, "the branch's base", root) : changes;
}

export function changesIn(files: string[]): Map<string, Changes> {
  const roots = new Set(files.flatMap((file) => rootOf(path.dirname(file)) ?? []));
  return new Map([...roots].flatMap((root) => [...(changesUnder(root, files) ?? [])]));
}
