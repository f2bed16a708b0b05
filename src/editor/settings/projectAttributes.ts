// What an entry of `assertpoint.projects` adds to a launch.
import { existsSync, statSync } from 'node:fs';
import * as path from 'node:path';
import { launchSchema } from '../../protocol/launch';
import { UserError } from '../../protocol/userError';
import { environmentsOf } from '../../runner/managers/locate';
import type { ProjectEntry } from './projects';
import { substituteIn, type Variables } from './variables';

export const projectOverrides = ['python', 'framework', 'args', 'env', 'envFile'] as const;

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

  const given = Object.entries(overrides).map(([name, value]) => [name, substituteIn(name, value, variables)] as const);
  const attributes: Record<string, unknown> = { ...Object.fromEntries(given), cwd: root };
  const { python, envFile } = attributes;
  if (launchSchema.shape.python.safeParse(python).data) {
    const named = String(python);
    const isCommand = !/[\\/]/.test(named) && !existsSync(path.join(root, named));
    if (!isCommand) attributes.python = path.resolve(root, named);
  } else if ((python ?? '') === '') attributes.python = ownInterpreter(root, variables);
  if (typeof envFile === 'string' && envFile) attributes.envFile = path.resolve(root, envFile);
  return attributes;
}

/** Undefined if it has no environment, so that the folder's interpreter applies. */
function ownInterpreter(root: string, { workspaceFolder = root, env }: Variables): string | undefined {
  const [own] = environmentsOf([root], env);
  const [shared] = root === workspaceFolder ? [] : environmentsOf([workspaceFolder], env);
  return own?.python === shared?.python ? undefined : own?.python;
}
