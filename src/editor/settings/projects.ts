// The setting `assertpoint.projects`: several projects in one folder, each with its own root and interpreter.
import { existsSync, statSync } from 'node:fs';
import * as path from 'node:path';
import * as z from 'zod';
import { launchSchema } from '../../protocol/launch';
import { parseInput, UserError } from '../../protocol/userError';
import { findInterpreter } from '../../runner/interpreter';
import { isWithin } from '../containment';
import { substitute, type Variables } from './variables';

export const projectOverrides = ['python', 'framework', 'args', 'env', 'envFile'] as const;

export interface ProjectEntry {
  /** Absolute. */
  root: string;
  /** The entry, under the name that the user knows it by. */
  origin: string;
  /** Checked only for a launch, so that a wrong value in one project leaves the others working. */
  overrides: Record<string, unknown>;
}

const settingName = 'assertpoint.projects';
const listSchema = z.object({ list: z.array(z.looseObject({ path: z.string().min(1) })) });

export function readProjects(setting: unknown, variables: Variables): ProjectEntry[] {
  const folder = variables.workspaceFolder;
  if (folder === undefined) return [];
  const { list } = parseInput(listSchema, { list: setting ?? [] }, (name) =>
    name.replace('list', `The setting ${settingName}`),
  );
  const entries: ProjectEntry[] = [];
  for (const [index, { path: given, ...overrides }] of list.entries()) {
    const origin = `The setting ${settingName}[${index}]`;
    const root = path.resolve(folder, substitute(given, variables));
    const wrong = `${origin}.path cannot be ${JSON.stringify(given)}`;
    if (!isWithin(folder, root))
      throw new UserError(`${wrong}: it is outside ${folder}. Add it to the workspace as a folder instead.`);
    if (entries.some((entry) => entry.root === root))
      throw new UserError(`${wrong}: an earlier entry has that path. Remove one of the two.`);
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

/** The launch attributes that an entry stands for, with its paths made absolute. */
export function attributesOf(
  { root, origin, overrides }: ProjectEntry,
  variables: Variables,
): Record<string, unknown> {
  const unknown = Object.keys(overrides).find((key) => !projectOverrides.some((name) => name === key));
  if (unknown !== undefined) {
    const allowed = ['path', ...projectOverrides].join(', ');
    throw new UserError(`${origin} cannot have ${JSON.stringify(unknown)}. Use one of: ${allowed}.`);
  }
  if (!existsSync(root) || !statSync(root).isDirectory())
    throw new UserError(
      `${origin}.path names ${root}, which is not a folder. Create it, or correct the path.`,
    );

  const attributes: Record<string, unknown> = { ...substitute(overrides, variables), cwd: root };
  const { python, envFile } = attributes;
  if (launchSchema.shape.python.safeParse(python).data) {
    const named = String(python);
    const isCommand = !/[\\/]/.test(named) && !existsSync(path.join(root, named));
    if (!isCommand) attributes.python = path.resolve(root, named);
  } else if ((python ?? '') === '') attributes.python = ownInterpreter(root);
  if (typeof envFile === 'string' && envFile) attributes.envFile = path.resolve(root, envFile);
  return attributes;
}

function ownInterpreter(root: string): string | undefined {
  try {
    // This PATH keeps the search inside the project.
    return findInterpreter(undefined, [root], { PATH: root });
  } catch (error) {
    // It has no virtual environment, so the folder's interpreter applies.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
