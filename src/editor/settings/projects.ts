// The setting `assertpoint.projects`: several projects in one folder, each with its own root and interpreter.
import * as path from 'node:path';
import * as errors from '../../protocol/errors';
import { isWithin } from '../containment';
import { substitute, type Variables } from './variables';

export interface ProjectEntry {
  /** Absolute. */
  root: string;
  /** The entry, under the name that the user knows it by. */
  origin: string;
  /** Checked only for a launch, so that a wrong value in one project leaves the others working. */
  overrides: Record<string, unknown>;
}

const settingName = 'assertpoint.projects';

function hasPath(entry: unknown): entry is { path: string } {
  const given = (entry as { path?: unknown } | null)?.path;
  return typeof given === 'string' && given !== '';
}

/** This uses no schema, because it runs during activation. */
export function readProjects(setting: unknown, variables: Variables): ProjectEntry[] {
  const folder = variables.workspaceFolder;
  if (folder === undefined) return [];
  const list = setting ?? [];
  if (!Array.isArray(list)) throw errors.projectsNotAList(settingName, list);
  const entries: ProjectEntry[] = [];
  for (const [index, entry] of (list as unknown[]).entries()) {
    const origin = `The setting ${settingName}[${index}]`;
    if (!hasPath(entry)) throw errors.projectHasNoPath(origin, entry);
    const { path: given, ...overrides } = entry;
    const root = path.resolve(folder, substitute(given, variables));
    if (!isWithin(folder, root)) throw errors.projectOutsideFolder(origin, given, folder);
    if (entries.some((earlier) => earlier.root === root)) throw errors.projectListedTwice(origin, given);
    entries.push({ root, origin, overrides });
  }
  return entries;
}

/** Where one project lies inside another, a file belongs to the inner one. */
export function innermost<T extends { root: string }>(projects: Iterable<T>, file: string): T | undefined {
  const around = [...projects].filter(({ root }) => isWithin(root, file));
  return around.sort((a, b) => b.root.length - a.root.length)[0];
}

/**
 * The project that holds a launch's `cwd`, or else all that it runs. A relative path starts at the working
 * directory, so it cannot choose that.
 */
export function projectFor(
  projects: ProjectEntry[],
  folder: string,
  { cwd, program, tests }: Record<string, unknown>,
): ProjectEntry | undefined {
  if (typeof cwd === 'string' && cwd) return innermost(projects, path.resolve(folder, cwd));
  const targets: unknown[] = program ? [program] : Array.isArray(tests) ? tests : [];
  const files = new Set(targets.map((target) => String(target).split('::', 1)[0] ?? ''));
  const owners = new Set(
    [...files].map((file) => innermost(projects, path.isAbsolute(file) ? file : folder)),
  );
  return owners.size === 1 ? [...owners][0] : innermost(projects, folder);
}
