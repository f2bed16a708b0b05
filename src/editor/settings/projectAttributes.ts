// What an entry of `assertpoint.projects` adds to a launch.
import { existsSync, statSync } from 'node:fs';
import * as path from 'node:path';
import * as errors from '../../protocol/errors';
import { launchSchema } from '../../protocol/launch';
import { expandHome } from '../../protocol/paths';
import { environmentsOf } from '../../runner/managers/locate';
import type { ProjectEntry } from './projects';
import { substitute, type Variables } from './variables';

export const projectOverrides = [
  'python',
  'framework',
  'args',
  'env',
  'envFile',
  'launcher',
  'pathMappings',
] as const;

/** The launch attributes that an entry stands for, with its paths made absolute. */
export function attributesOf(
  { root, origin, overrides }: ProjectEntry,
  variables: Variables,
  hasLauncher: boolean,
): Record<string, unknown> {
  const unknown = Object.keys(overrides).find((key) => !projectOverrides.some((name) => name === key));
  if (unknown !== undefined) {
    const allowed = ['path', ...projectOverrides].join(', ');
    throw errors.unknownProjectKey(origin, unknown, allowed);
  }
  if (!existsSync(root) || !statSync(root).isDirectory()) throw errors.projectFolderMissing(origin, root);

  const attributes: Record<string, unknown> = { ...substitute(overrides, variables), cwd: root };
  const { python, envFile } = attributes;
  if (!hasLauncher) attributes.python = interpreterOf(root, python, variables);
  const mappings = launchSchema.shape.pathMappings.unwrap().safeParse(attributes.pathMappings).data;
  if (mappings)
    attributes.pathMappings = mappings.map((each) => ({
      ...each,
      localRoot: path.resolve(root, each.localRoot),
    }));
  if (typeof envFile === 'string' && envFile)
    attributes.envFile = path.resolve(root, expandHome(envFile, variables.userHome));
  return attributes;
}

function interpreterOf(root: string, named: unknown, variables: Variables): unknown {
  if ((named ?? '') === '') return ownInterpreter(root, variables);
  if (typeof named !== 'string') return named;
  const isCommand = !/[\\/]/.test(named) && !existsSync(path.join(root, named));
  return isCommand ? named : path.resolve(root, expandHome(named, variables.userHome));
}

/** Returns undefined if the project has no environment of its own, so that the folder's interpreter applies. */
function ownInterpreter(root: string, { workspaceFolder = root, env }: Variables): string | undefined {
  const [own] = environmentsOf([root], env);
  const [shared] = root === workspaceFolder ? [] : environmentsOf([workspaceFolder], env);
  return own?.python === shared?.python ? undefined : own?.python;
}
