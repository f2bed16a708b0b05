// Finds pixi's environments, and reads what its manifest adds to conda's activation.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { entriesOf, jsonOf, textAt, textsAt, tomlOf, valueAt, type Locator } from './files';

export interface PixiActivation {
  variables: Record<string, string>;
  scripts: string[];
  /** Set after the scripts, and expanded by the shell. */
  assignments: Record<string, string>;
}

export const pixiEnvironments: Locator = (project) => {
  const store = path.join(project, '.pixi', 'envs');
  return [...new Set([path.join(store, 'default'), ...entriesOf(store)])];
};

function manifestOf(prefix: string): string | undefined {
  const noted = textAt(jsonOf(path.join(prefix, 'conda-meta', 'pixi')), 'manifest_path');
  const isInProject = path.basename(path.join(prefix, '../..')) === '.pixi';
  const beside = isInProject
    ? ['pixi.toml', 'pyproject.toml'].map((name) => path.join(prefix, '../../..', name))
    : [];
  return [...beside, noted ?? []].flat().find(existsSync);
}

/** The manifest's names for this machine, the most specific first. */
function targets(): string[] {
  const system = { win32: 'win', darwin: 'osx' }[process.platform as string] ?? 'linux';
  const arm = system === 'linux' ? 'aarch64' : 'arm64';
  return [
    `${system}-${process.arch === 'arm64' ? arm : '64'}`,
    system,
    ...(system === 'win' ? [] : ['unix']),
  ];
}

/** Undefined for an environment that is not pixi's. */
export function pixiActivation(prefix: string): PixiActivation | undefined {
  const file = manifestOf(prefix);
  if (!file) return undefined;
  const [root, name, toml] = [path.dirname(file), path.basename(prefix), tomlOf(file)];
  const manifest = file.endsWith('pyproject.toml') ? valueAt(toml, 'tool', 'pixi') : toml;
  const entry = valueAt(manifest, 'environments', name);
  const features = [
    // pixi treats the environment's own table as a feature, and puts that feature first.
    entry,
    ...Object.values(Array.isArray(entry) ? textsAt(entry) : textsAt(entry, 'features')).map((feature) =>
      valueAt(manifest, 'feature', feature),
    ),
    ...(valueAt(entry, 'no-default-feature') === true ? [] : [manifest]),
  ].map((feature) =>
    [...targets().map((target) => valueAt(feature, 'target', target)), feature].map((each) =>
      valueAt(each, 'activation'),
    ),
  );
  const scripts = features.flatMap((tables) =>
    Object.values(
      textsAt(
        tables.find((table) => valueAt(table, 'scripts')),
        'scripts',
      ),
    ),
  );
  const assignments: Record<string, string> = {};
  for (const table of features.flat())
    for (const [variable, value] of Object.entries(textsAt(table, 'env'))) assignments[variable] ??= value;

  const project =
    textAt(manifest, 'workspace', 'name') ?? textAt(toml, 'project', 'name') ?? path.basename(root);
  return {
    variables: {
      PIXI_PROJECT_ROOT: root,
      PIXI_PROJECT_NAME: project,
      PIXI_PROJECT_MANIFEST: file,
      PIXI_ENVIRONMENT_NAME: name,
      CONDA_DEFAULT_ENV: name === 'default' ? project : `${project}:${name}`,
    },
    scripts: scripts.map((script) => path.resolve(root, script)).filter(existsSync),
    assignments,
  };
}
